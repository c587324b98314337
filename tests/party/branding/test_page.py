from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image, ImageDraw
from PIL.PngImagePlugin import PngInfo

from listbuilder.core.mail.letters import Button, Letter, render
from listbuilder.party.branding.colours import dark_accents, light_accents
from listbuilder.party.branding.models import current_look
from listbuilder.party.branding.services import change_brand, make_logo
from tests.fixtures.browser import assert_accessible, sign_in


def logo(ink="black"):
    picture, file, notes = Image.new("RGBA", (900, 300)), BytesIO(), PngInfo()
    ImageDraw.Draw(picture).ellipse((0, 0, 899, 299), ink)
    notes.add_text("Author", "Secret Designer")
    picture.save(file, "PNG", pnginfo=notes)
    return SimpleUploadedFile("logo.png", file.getvalue())


def save(client, **data):
    return client.post(reverse("branding:party"), {"name": "Reds", "colour": "#FFED00", **data})


def test_the_look_is_on_pages(administrator_client, client):
    save(administrator_client, logo=logo())
    look, home = current_look(), client.get("/").text
    assert all(part in home for part in ("Reds", look.logo_url, "colour-ffed00.css"))
    assert light_accents("ffed00").accent in client.get(look.style_url).text
    served = client.get(look.logo_url).content
    assert b"Designer" not in served
    assert Image.open(BytesIO(served)).size == (512, 192)
    save(administrator_client)
    assert current_look().logo_url == look.logo_url
    save(administrator_client, remove_logo="on")
    assert client.get(look.logo_url).status_code == 404


def test_the_look_is_on_mails(administrator_client):
    save(administrator_client, logo=logo())
    message = render(Letter("Hello", [Button("Go", "/")]), to="a@example.org")
    html = message.alternatives[0].content
    assert current_look().logo_url in html
    assert f"background:#{light_accents('ffed00').accent}" in html


@pytest.mark.parametrize(("ink", "ground"), [("black", (255, 255, 255)), ("white", (27, 29, 36))])
def test_a_see_through_logo_shows_on_its_ground(ink, ground):
    assert Image.open(BytesIO(make_logo(logo(ink)))).getpixel((0, 0)) == ground


def test_bad_input_is_refused(administrator_client):
    svg = SimpleUploadedFile("logo.png", b"<svg xmlns='http://www.w3.org/2000/svg'/>")
    page = save(administrator_client, logo=svg, colour="red;}").text
    assert "is not a JPEG, PNG" in page
    assert "Enter a colour such as" in page
    assert current_look().name == ""


def test_pale_yellow_black_and_white_pass_axe(page, administrator):
    sign_in(page, administrator)
    for colour in ["ffffcc", "000000", "ffffff"]:
        change_brand(administrator=administrator, name="Example Party", colour=colour)
        page.goto(reverse("branding:party"))
        assert_accessible(page)
        for theme, accents in [("light", light_accents), ("dark", dark_accents)]:
            page.emulate_media(color_scheme=theme)
            used = page.evaluate("getComputedStyle(document.body).getPropertyValue('--accent')")
            assert used == f"#{accents(colour).accent}"
