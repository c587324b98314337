import io
import json
import random
import tracemalloc
import zipfile
from hashlib import sha256
from pathlib import Path

import pytest
from click.testing import CliRunner

import counting
from counting import CountingError
from counting.bundle import archive, write_bundle
from counting.bundle.archive import unpack
from counting.bundle.verify import verify
from counting.cli import main
from tests.counting.bundle import made_up

# Never write this file again, nor change its fingerprint: it stands for every published bundle.
FIRST_FORMAT = Path(__file__).with_name("format-1.zip")
FINGERPRINT = "5eca9d25ec17b2bc73ad51145e5cabca2d69dc42d3a3d9e90f40994a8fbb3924"


@pytest.fixture
def files():
    with zipfile.ZipFile(FIRST_FORMAT) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", compression) as archive:
        for name, data in members.items() if isinstance(members, dict) else members:
            archive.writestr(name, data)
    return content.getvalue()


def check(content):
    return verify(unpack(io.BytesIO(content)))


def with_fitted_sums(files, changes):
    """What a careful forger would do: mend every sum outside the log."""
    forged = {name: data for name, data in (files | changes).items() if data is not None}
    for name in changes.keys() & forged.keys() & files.keys():
        old, new = (sha256(data[name]).hexdigest().encode() for data in (files, forged))
        forged["result.json"] = forged["result.json"].replace(old, new)
    del forged["manifest.sha256"]
    return zipped({**forged, "manifest.sha256": archive.manifest(forged)})


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


@pytest.mark.parametrize("options", [[], ["--reference"]])
def test_a_bundle_of_the_first_format_verifies_for_ever(options):
    typed = " ".join(FINGERPRINT[start : start + 8] for start in range(0, 64, 8)).upper()
    done = run("verify", FIRST_FORMAT, "--fingerprint", typed, *options)

    assert done.exit_code == 0, done.output
    assert FINGERPRINT in done.stdout
    assert "ballots, trackers, seed of the lot, choice of guard, balance rules" in done.stdout


def test_the_same_inputs_give_the_same_bytes():
    assert made_up.write() == (FIRST_FORMAT.read_bytes(), FINGERPRINT)


def test_the_fingerprint_is_the_sum_of_the_manifest(files):
    assert sha256(files["manifest.sha256"]).hexdigest() == FINGERPRINT


@pytest.mark.parametrize(
    ("given", "message"), [("0" * 64, "not the published"), (FINGERPRINT[:8], "64"), ("", "64")]
)
def test_another_fingerprint_is_refused(given, message):
    done = run("verify", FIRST_FORMAT, "--fingerprint", given)

    assert (done.exit_code, done.stdout) == (1, "")
    assert message in done.stderr


def test_a_bundle_zipped_anew_passes(files):
    in_a_folder = {f"bundle/{name}": data for name, data in files.items()}
    litter = {"bundle/": b"", "bundle/.DS_Store": b"x", "__MACOSX/bundle/._rules.json": b"x"}
    for members in dict(reversed(files.items())), in_a_folder | litter:
        assert check(zipped(members)).result.order == made_up.result().order


def test_count_writes_a_bundle_of_the_list_that_it_prints(tmp_path, files):
    (tmp_path / "ballots.blt").write_bytes(files["ballots.blt"])
    (tmp_path / "rules.toml").write_text('reopen = "Re-Open Nominations"\n[fixed]\nGuest = 2')
    counted = run(
        *["count", tmp_path / "ballots.blt", "--composition", tmp_path / "rules.toml", "--json"],
        *["--places", 3, "--withdraw", "ada", "--bundle", tmp_path / "out.zip", "--explain", 2],
    )
    printed = json.loads(counted.stdout)

    assert printed["order"] == ["Cleo", "Guest", "Bo"]
    assert check((tmp_path / "out.zip").read_bytes()).result.order == printed["order"]
    assert (
        run("verify", tmp_path / "out.zip", "--fingerprint", printed["fingerprint"]).exit_code == 0
    )
    assert (
        "overwrite"
        in run("count", tmp_path / "ballots.blt", "--bundle", tmp_path / "rules.toml").stderr
    )


def test_any_name_and_any_lot_survive_a_bundle():
    names = [" A ", "a", 'say "x"', "line\nbreak", "# 1 0", "=1+1", "Ann (2)", "\u202e李"]
    ballots = counting.Ballots.from_pairs([(1, [name]) for name in names], names)
    result = counting.count(ballots, lot=names[::-1], withdraw=["a"])

    assert check(write_bundle(ballots, result).content).result == result


def test_a_changed_file_is_named(files):
    for name in files.keys() - {"manifest.sha256"}:
        with pytest.raises(CountingError, match=f"{name} has been changed"):
            check(zipped(files | {name: files[name] + b"\n"}))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("ballots.blt", b"\n36 ", b"\n37 ", "entry 3 of its log in the ballots"),
        ("trackers.txt", b"0100", b"0101", "entry 4 of its log in the trackers"),
        ("rules.json", b'"made up"', b'"other"', "entry 1 of its log in the seed"),
        ("rules.json", b"33.3", b"20", "entry 2 of its log in the balance rules"),
        ("rules.json", b'"Hal"', b'"Gus"', "entry 6 of its log in the rules"),
        ("rules.json", b'"format": 1', b'"format": 3', "newer format"),
        ("rules.json", b'"format": 1', b'"format": 2', "none of that format's parts"),
        ("rules.json", b'"format": 1', b'"format": 1, "proofs": {}', "“proofs” in rules.json"),
        ("rules.json", b'"version": 1', b'"version": 2', "newer version of the rules"),
        ("rules.json", b'"guard": true', b'"guard": 1', "“guard”.*malformed"),
        ("result.json", b'"order": [\n    "Ada"', b'"order": [\n    "Bo"', "Place 1 differs"),
        ("result.json", b'"order": [', b'"order": [], "order": [', "a key stands twice"),
        ("decisions.csv", b"count,2,1,", b"count,2,9,", "place 2, round 1"),
        ("decisions.csv", b"\nrecount,", b"\n\nrecount,", "decisions differ"),
        ("log.jsonl", b"box_opened", b"box_closed", "broken at entry 3"),
    ],
)
def test_a_change_fails_even_with_sums_made_to_fit(files, name, old, new, message):
    assert old in files[name]
    with pytest.raises(CountingError, match=message):
        check(with_fitted_sums(files, {name: files[name].replace(old, new, 1)}))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"\n3 ", b"\n1 ", "Place 1 differs"),
        (b"\n3 ", b"\n4 ", "ballots.total"),
        (b"\n3 ", b"\n3  ", "form"),
    ],
)
def test_changed_ballots_fail_without_a_log_too(old, new, message):
    ballots = counting.Ballots.from_pairs([(3, "AB"), (2, "BA")])
    files = unpack(io.BytesIO(write_bundle(ballots, counting.count(ballots)).content))
    with pytest.raises(CountingError, match=message):
        check(with_fitted_sums(files, {"ballots.blt": files["ballots.blt"].replace(old, new)}))


def test_a_log_or_trackers_cannot_be_dropped(files):
    with pytest.raises(CountingError, match=r"log\.jsonl is not the file"):
        check(with_fitted_sums(files, {"log.jsonl": None}))
    with pytest.raises(CountingError, match="in the trackers"):
        check(with_fitted_sums(files, {"trackers.txt": None}))


def test_every_stated_figure_is_checked(files):
    def each_changed(value):
        if isinstance(value, dict):
            for key in value:
                yield from ({**value, key: changed} for changed in each_changed(value[key]))
            yield {**value, "remark": "all is well"}
        elif isinstance(value, list):
            if value:
                yield from ([changed, *value[1:]] for changed in each_changed(value[0]))
            yield [*value, None]
        else:
            yield int(value) if isinstance(value, bool) else 99

    forgeries = list(each_changed(json.loads(files["result.json"])))
    assert len(forgeries) > 60
    for forged in forgeries:
        with pytest.raises(CountingError, match=r"result\.json"):
            verify(files | {"result.json": json.dumps(forged).encode()})


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_what_is_not_a_whole_bundle_is_refused(files):
    without_result = {name: data for name, data in files.items() if name != "result.json"}
    fewer_sums = files["manifest.sha256"].split(b"\n", 1)[1]
    for content, message in [
        (b"", "not a zip"),
        (FIRST_FORMAT.read_bytes()[:-200], "damaged"),
        (zipped(without_result), "no result.json"),
        (zipped(files | {"../notes.txt": b""}), "notes.txt”, which is no part"),
        (zipped([*files.items(), ("result.json", b"{}")]), "“result.json” twice"),
        (zipped(files | {"manifest.sha256": fewer_sums}), "README.txt, which the manifest"),
        (zipped(files | {"rules.json": b" " * 9_000_000}), "too large"),
        (zipped({f"{number}{'x' * 999}": b"" for number in range(1100)}), "far more files"),
        (zipped(files, zipfile.ZIP_BZIP2), "compression"),
    ]:
        with pytest.raises(CountingError, match=message):
            check(content)


def test_damage_anywhere_is_refused_or_harmless(files):
    rng, whole = random.Random(1), zipped(files)
    for _ in range(400):
        damaged = bytearray(whole)
        damaged[rng.choice([rng.randrange(len(whole)), -rng.randrange(1, 500)])] = rng.randrange(
            256
        )
        try:
            found = unpack(io.BytesIO(damaged))
        except CountingError:
            continue
        assert found == files


@pytest.mark.parametrize(
    ("name", "filler", "message"),
    [
        ("result.json", b"[],", "far more values"),
        ("rules.json", b"[],", "far more values"),
        ("log.jsonl", b"[],", "far more values"),
        ("trackers.txt", b"ab\n", "far more values"),
        ("decisions.csv", b"ab\n", "decisions differ"),
    ],
)
def test_a_million_tiny_values_are_refused_in_little_memory(name, filler, message):
    ballots = counting.Ballots.from_pairs([(3, "AB"), (2, "BA")])
    files = unpack(io.BytesIO(write_bundle(ballots, counting.count(ballots)).content))
    content = with_fitted_sums(files, {name: b'{"order":[' + filler * 10**6 + b"[]]}"})
    tracemalloc.start()
    try:
        with pytest.raises(CountingError, match=message):
            check(content)
        assert tracemalloc.get_traced_memory()[1] < 15_000_000
    finally:
        tracemalloc.stop()
