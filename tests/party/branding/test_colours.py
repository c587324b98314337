import re
from itertools import product
from pathlib import Path
from random import Random

import pytest

from listbuilder.party.branding import colours
from listbuilder.party.branding.colours import contrast, dark_accents, light_accents

SHEET = (Path(__file__).parents[3] / "static/css/tokens.css").read_text()
LIGHT, DARK = (dict(re.findall(r"--([\w-]+): #(\w{6});", part)) for part in SHEET.split("@media"))
GROUNDS = ["page", "surface", "sunken", "success-soft", "warning-soft", "error-soft"]


def hovered(colour):
    return bytes(round(0.86 * value + 0.14 * 128) for value in bytes.fromhex(colour)).hex()


def test_contrast_has_the_published_values():
    assert contrast("000000", "ffffff") == pytest.approx(21)
    assert round(contrast("767676", "ffffff"), 2) == 4.54


def test_the_colours_are_those_of_the_style_sheet():
    assert LIGHT["brand"] == colours.DEFAULT
    assert [LIGHT["surface"], LIGHT["sunken"]] == [colours.LIGHT_SURFACE, colours.LIGHT_SUNKEN]
    assert [DARK["surface"], DARK["sunken"]] == [colours.DARK_SURFACE, colours.DARK_SUNKEN]


def test_any_colour_meets_aa_in_both_themes():
    chance = Random(7)
    grid = [bytes(channels).hex() for channels in product(range(0, 256, 51), repeat=3)]
    for colour in grid + [chance.randbytes(3).hex() for _ in range(300)]:
        for tokens, found in [(LIGHT, light_accents(colour)), (DARK, dark_accents(colour))]:
            pairs = [(found.accent, ground) for ground in [found.soft, *map(tokens.get, GROUNDS)]]
            pairs += [(tokens["on-accent"], each) for each in (found.accent, hovered(found.accent))]
            pairs += [(tokens[ink], found.soft) for ink in ("text", "muted", "error", "success")]
            assert min(contrast(*pair) for pair in pairs) >= 4.5, colour


def test_a_readable_colour_is_kept():
    assert light_accents("003399").accent == "003399"
    assert dark_accents("ffed00").accent == "ffed00"
