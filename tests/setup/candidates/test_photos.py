import random
from io import BytesIO

import pytest
from PIL import Image, ImageCms

from listbuilder.core import pictures
from listbuilder.core.errors import Refusal
from listbuilder.setup.candidates.forms import make_portrait


def saved(picture, kind="JPEG", **options):
    file = BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def portrait_of(data):
    return Image.open(BytesIO(make_portrait(BytesIO(data))))


def near(pixel, colour):
    return all(abs(a - b) < 12 for a, b in zip(pixel, colour, strict=True))


def test_a_phones_photo_is_turned_upright_and_says_nothing_else():
    sideways = Image.new("RGB", (1200, 1000), "blue")
    sideways.paste("red", (0, 0, 600, 1000))
    exif = Image.Exif()
    exif[0x0112], exif[0x013B] = 6, "secret owner"
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    data = saved(sideways, exif=exif, comment="secret", xmp=b"secret", icc_profile=profile)

    stored = make_portrait(BytesIO(data + b"<script>secret</script>"))

    portrait = Image.open(BytesIO(stored))
    assert (portrait.format, portrait.size) == ("JPEG", (480, 480))
    assert near(portrait.getpixel((470, 10)), (255, 0, 0))
    assert near(portrait.getpixel((10, 470)), (0, 0, 255))
    assert b"secret" not in stored
    assert [name for name, _content in portrait.applist] == ["APP0"]


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "expected"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", (255, 255, 255)),
        ("I;16", 32768, "PNG", (128, 128, 128)),
        ("CMYK", (255, 0, 255, 0), "JPEG", (0, 255, 0)),
        ("L", 60, "GIF", (60, 60, 60)),
        ("RGB", (200, 100, 0), "WEBP", (200, 100, 0)),
        ("RGB", (200, 100, 0), "AVIF", (200, 100, 0)),
    ],
)
def test_every_kind_of_picture_keeps_its_colour(mode, colour, kind, expected):
    portrait = portrait_of(saved(Image.new(mode, (40, 60), colour), kind))
    assert portrait.size == (40, 40)
    assert near(portrait.getpixel((20, 20)), expected)


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b'<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>', "not a JPEG"),
        (saved(Image.new("RGB", (9, 9)), "EPS"), "not a JPEG"),
        (saved(Image.effect_noise((200, 200), 50))[:2000], "damaged"),
        (b"\0\0\0\x18ftypheic" + bytes(40), "HEIC"),
        (saved(Image.new("1", (10_000, 10_000)), "PNG"), "64 megapixels"),
        (saved(Image.new("1", (1, 20_001)), "PNG"), "too many pixels"),
        (saved(Image.new("1", (4001, 4000)), "PNG"), "other picture 16"),
        (saved(Image.new("L", (4001, 4000)), progressive=True), "other picture 16"),
    ],
    ids=[
        "svg",
        "postscript",
        "cut short",
        "heic",
        "huge",
        "thin",
        "large png",
        "large progressive jpeg",
    ],
)
def test_other_files_are_refused_with_the_cause(data, problem):
    with pytest.raises(Refusal, match=problem):
        portrait_of(data)


def test_a_cameras_jpeg_may_be_larger_than_other_pictures():
    assert portrait_of(saved(Image.new("L", (6000, 4000)))).size == (480, 480)


def test_a_large_file_is_refused_unread(monkeypatch):
    monkeypatch.setattr(pictures, "MAX_MEGABYTES", 1)
    with pytest.raises(Refusal, match="larger than 1 MB"):
        portrait_of(bytes(2**20 + 1))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", pictures.FORMATS)
def test_damage_gives_a_portrait_or_a_refusal(kind):
    chance = random.Random(kind)
    exif = Image.Exif()
    exif[0x0112], exif[0x013B] = 6, "owner"
    whole = saved(Image.linear_gradient("L").resize((24, 24)).convert("RGB"), kind, exif=exif)
    outcomes = set()
    for _attempt in range(60):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] = chance.randrange(256)
        try:
            outcomes.add(portrait_of(damaged).format)
        except Refusal:
            outcomes.add("refused")
    assert "refused" in outcomes
    assert outcomes <= {"JPEG", "refused"}
