"""Derives readable accent colours from the party's. Colours are six hexadecimal digits."""

import colorsys
from dataclasses import dataclass

# As in static/css/tokens.css, which a test holds them to.
DEFAULT = "3743b8"
LIGHT_SURFACE, LIGHT_SUNKEN = "ffffff", "efefec"
DARK_SURFACE, DARK_SUNKEN = "1b1d24", "252831"

# WCAG AA asks for 4.5. The rest is room for a button's tint under the pointer.
CONTRAST = 5.2
STEPS = 200


@dataclass(frozen=True)
class Accents:
    accent: str  # links, buttons and the focus ring
    soft: str  # behind notices and badges


def light_accents(colour: str) -> Accents:
    soft = _mix(LIGHT_SURFACE, colour, 0.09)
    return Accents(_readable(colour, on=(LIGHT_SUNKEN, soft), towards=0), soft)


def dark_accents(colour: str) -> Accents:
    soft = _mix(DARK_SURFACE, _readable(colour, on=(DARK_SUNKEN,), towards=1), 0.11)
    return Accents(_readable(colour, on=(DARK_SUNKEN, soft), towards=1), soft)


def contrast(one: str, other: str) -> float:
    darker, lighter = sorted((_luminance(one), _luminance(other)))
    return (lighter + 0.05) / (darker + 0.05)


def _readable(colour: str, *, on: tuple[str, ...], towards: int) -> str:
    """The colour itself if it will do, or else the nearest shade or tint of it that does."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*_channels(colour))
    shades = (
        _digits(
            *colorsys.hls_to_rgb(hue, lightness + (towards - lightness) * n / STEPS, saturation)
        )
        for n in range(STEPS + 1)
    )
    return next(shade for shade in shades if min(contrast(shade, b) for b in on) >= CONTRAST)


def _mix(base: str, colour: str, share: float) -> str:
    pairs = zip(_channels(base), _channels(colour), strict=True)
    return _digits(*(old + (new - old) * share for old, new in pairs))


def _luminance(colour: str) -> float:
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)
        for value in _channels(colour)
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _channels(colour: str) -> tuple[float, float, float]:
    red, green, blue = bytes.fromhex(colour)
    return red / 255, green / 255, blue / 255


def _digits(*channels: float) -> str:
    return bytes(round(value * 255) for value in channels).hex()
