import json
import unicodedata

import pytest

import counting
from counting.balance.file import as_data, as_toml, from_data, from_toml
from counting.balance.rules import BalanceError

EVERYTHING = r"""
length = 3
choose = "reorder"
on_leaving = "recount"
reopen = "RON"
left = ["Dev"]
public_tags = ["woman"]

[tags]
woman = ["Zoë", "Ada"]
"odd \" \u007f 🙂" = []

[fixed]
"Bo Lind" = 1

[step_down]
Ada = 3

[[rule]]
tag = "woman"
top = 3
at_least = 0
at_most = 2

[[rule]]
tag = "woman"
block = 5
at_least = 2
soft = true

[[rule]]
tag = "woman"
places = [2, 4]
waived = true

[[rule]]
tag = "woman"
from = 2
percent = 33.3

[[rule]]
tag = "woman"
alternate = true

[[rule]]
max_drop = 0
"""
TAG = '[tags]\nt = ["A"]\n[[rule]]\ntag = "t"\n'


def test_rules_survive_toml_and_json():
    rules = from_toml(EVERYTHING.encode())

    assert len(rules.rules) == 6
    assert from_toml(as_toml(rules).encode()) == rules
    assert from_data(json.loads(json.dumps(as_data(rules)))) == rules


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_file_as_an_editor_saves_it(encoding, ending):
    text = EVERYTHING.replace("🙂", "")

    assert from_toml(text.replace("\n", ending).encode(encoding)) == from_toml(text.encode())


@pytest.mark.parametrize("name", ["Siôn Huws", "Miloš Novák", "Úna Ní Bhriain"])
def test_a_windows_file_with_one_name_is_not_taken_for_a_mac_s(name):
    assert from_toml(f'[fixed]\n"{name}" = 1'.encode("cp1252")).fixed == {name: 1}


@pytest.mark.parametrize("content", [b"# \x81\x8d\x90", "length = 3".encode("utf-16")[:-1]])
def test_what_is_not_text_is_refused(content):
    with pytest.raises(BalanceError, match="Save them as UTF-8"):
        from_toml(content)


def test_names_may_differ_in_case_spacing_and_normal_form():
    rules = from_data({"fixed": {unicodedata.normalize("NFD", " zoë  LIND"): 1}})

    assert counting.count([(1, ["A", "Zoë Lind"])], balance=rules).order == ["Zoë Lind", "A"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("lenght = 3", "“lenght”. Did you mean “length”"),
        ("length = true", "“length” must be a whole number.*not true"),
        ("length = 0", "“length” must be a whole number from 1"),
        ("length = 0x" + "f" * 9000, "“length” must be"),
        ("length = " + "[" * 9000, "not valid TOML"),
        ("length = 3\nlength = 4", "line 2"),
        ('choose = "best"', '“choose” must be "recount" or "reorder", not "best"'),
        ('left = "A"', "“left” must be a list"),
        ('left = [["A"]]', "“left” must be a list"),
        ('left = ["Z"]', "“left” names “Z”, who is not a candidate"),
        ('reopen = "None"', "“reopen” names “None”"),
        ('reopen = "A"\n[fixed]\nA = 1', "“A”, which is not a person"),
        ('public_tags = ["x"]', "tag “x”"),
        ("tags = 1", "“tags” must be a table"),
        ('[tags]\nt = ["Adda"]', "tag “t” names “Adda”.*Did you mean “Ada”"),
        ('[fixed]\nA = "1"', "“fixed.A” must be a whole number"),
        ("[fixed]\nA = 1\na = 2", "names “A” twice"),
        ("[step_down]\nZ = 2", "names “Z”"),
        ("[rule]\nmax_drop = 1", r"\[\[rule\]\]"),
        ("[[rule]]\nmax_drop = 1\nlength = 3", "“length” belongs at the top"),
        ('[[rule]]\ntag = "young"\nalternate = true', "tag “young” is not under"),
        (TAG + "top = 3\natleast = 1", "Rule 1 .tag “t”.*“atleast”"),
        (TAG + "top = 3", "needs “at_least” or “at_most”"),
        (TAG + "top = 3\nblock = 2", "exactly one of"),
        (TAG + "max_drop = 1", "“tag” does not go with “max_drop”"),
        (TAG + "percent = 40", "needs “from”"),
        (TAG + "from = 1\npercent = nan", "“percent” must be a number from 0 to 100"),
        (TAG + "alternate = false", "“alternate” must be true"),
        (TAG + "places = [0]", "“places” must be a whole number"),
        (TAG + 'places = "all"', "“places” must be"),
        (TAG + 'places = "odd"\nsoft = "yes"', "“soft” must be true or false"),
        ("length = 3\n" + "a." * 40_000 + "b=1", "Line 2 .* too many dots"),
        ("[" + """ "a\\"" . 'b' .""" * 5000 + "c]", "too many dots"),
        ("x = {" + "a." * 40_000 + "b=1}", "too many dots"),
        ("".join(f"k{n}.a.a.a.a.a.a=1\n" for n in range(9000)), "more than 50,000 dots"),
        ("#" * 2_000_000, "larger than 1 MB"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_rules_are_refused_by_name(text, message):
    with pytest.raises(BalanceError, match=message):
        counting.count([(1, ["A", "Ada"])], balance=from_toml(text.encode()))


@pytest.mark.parametrize("text", ["[fixed]\nAda = 1\nlength = 2", '[tags]\nleft = ["Ada"]'])
def test_a_key_that_slipped_below_a_table_is_refused(text):
    with pytest.raises(BalanceError, match="belongs at the top of the file"):
        from_toml(text.encode())


def test_a_tag_that_a_rule_uses_may_be_called_left():
    text = '[tags]\nleft = ["Ada"]\n[[rule]]\ntag = "left"\nplaces = [1]'
    assert from_toml(text.encode()).tags == {"left": ("Ada",)}


def test_a_missing_file_is_a_counting_error(tmp_path):
    with pytest.raises(counting.CountingError, match="cannot be opened"):
        counting.read_balance(tmp_path / "rules.toml")


def test_names_full_of_initials_are_not_taken_for_dotted_keys():
    names = [f"Dr. J.R.R. Name{number} Jr." for number in range(500)]
    rules = from_data({"tags": {"t": names}, "fixed": {names[0]: 1}})
    assert from_toml(b"# " + b"." * 80 + b"\n" + as_toml(rules).encode()) == rules
