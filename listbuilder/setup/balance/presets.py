"""Starting points for a new rule: one for each shape, with figures that statutes often use."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Preset(NamedTuple):
    title: "StrOrPromise"
    example: "StrOrPromise"
    keys: Mapping[str, Any]


# By the key that tells the shape in a file of rules.
PRESETS = {
    "alternate": Preset(
        _("Taking turns"),
        _("A zipper: women and others alternate, and the count decides who starts."),
        {"alternate": True},
    ),
    "places": Preset(
        _("Reserved places"),
        _("Every odd place goes to a woman, and the even places are open to all."),
        {"places": "odd"},
    ),
    "block": Preset(
        _("A quota in each block"),
        _("Two or three women in places 1 to 5, in places 6 to 10, and so on."),
        {"block": 5, "at_least": 2, "at_most": 3},
    ),
    "top": Preset(
        _("A quota at the top"),
        _("At least one young candidate in the top three."),
        {"top": 3, "at_least": 1},
    ),
    "percent": Preset(
        _("A share all the way down"),
        _("From place 3 on, at least two fifths of the places so far go to women."),
        {"from": 3, "percent": 40},
    ),
    "max_drop": Preset(
        _("A limit on falling"),
        _("The other rules move nobody more than two places down."),
        {"max_drop": 2, "soft": True},
    ),
}
