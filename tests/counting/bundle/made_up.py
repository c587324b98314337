"""A made-up election that uses every part of a bundle. format-1.zip was written from it."""

import counting
from counting import bundle
from counting.balance.file import from_data
from tests.counting.test_chain import chain_of

NAMES = ["Ada", "Bo", "Cleo", 'Dev "Red" Roy', "Émile", "Fen", "Gus", "Hal", "Re-Open Nominations"]
A, B, C, D, E, F, G, H, RON = NAMES
BALLOTS = counting.Ballots.from_pairs(
    [
        (36, [B, A, C, D, E, F, RON]),
        (23, [A, C, D, B, F, E, RON]),
        (21, [D, C, A, B, H]),
        (20, [C, A, B, D, [E, H], F]),
        (1, [[E, F], A]),
    ],
    NAMES,
    title="A made-up party’s list",
)
RULES = from_data(
    {
        "length": 5,
        "reopen": RON,
        "left": [D],
        "public_tags": ["woman"],
        "tags": {"woman": [A, C, F, "Ida Guest"], "young": [E]},
        "fixed": {"Ida Guest": 5},
        "step_down": {},
        "rule": [
            {"tag": "woman", "top": 2, "at_least": 2},
            {"tag": "young", "from": 3, "percent": 33.3, "soft": True},
            {"max_drop": 0, "waived": True},
        ],
    }
)
TRACKERS = [f"7K2M-9QXD-4TBA-{number:04}" for number in range(101)]


def result():
    return counting.count(BALLOTS, guard=True, seed="made up", withdraw=[H], balance=RULES)


def events():
    return [
        ("lot_drawn", {"lot_seed": "made up", "guard": True}),
        ("balance_frozen", {"composition_sha256": bundle.balance_digest(RULES)}),
        ("box_opened", {"ballots_sha256": bundle.ballots_digest(BALLOTS)}),
        ("trackers_stored", {"trackers_sha256": bundle.trackers_digest(TRACKERS)}),
        ("list_counted", {"rules_sha256": "an earlier version"}),
        ("list_counted", {"rules_sha256": bundle.rules_digest(BALLOTS, result())}),
    ]


def write(logged=None):
    log = chain_of(*logged or events())
    return bundle.write_bundle(BALLOTS, result(), trackers=TRACKERS[::-1], log=log)
