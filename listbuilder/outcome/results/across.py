"""What a rule across lists did to one list, and why there, in the words that a reader may be told.

In public, a rule on a private tag is only "a balance rule", and no name is tied to it as a holder.
"""

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from counting.across.rule import Change, Settled, Trial
from listbuilder.outcome.results.reader import LEAST_BALLOTS, Reader


def rule_sentences(settled: Settled, reader: Reader) -> list[str]:
    sentences = [_rule(settled, reader)]
    if not settled.outcome.met:
        sentences.append(_("The rule across the lists could not be met in full."))
    return sentences


def all_reasons(settled: Settled, reader: Reader) -> list[str]:
    """Each change to this list in turn."""
    found = [each for change in settled.changes for each in reasons(settled, change, reader)]
    return list(dict.fromkeys(found)) or [_("The rule across the lists changed nothing here.")]


def reasons_of(name: str, reader: Reader) -> list[str]:
    """For somebody whom it moved."""
    settled = reader.version.rules.across
    if settled is None:
        return []
    changes = [change for change in settled.changes if name in change.moved]
    return [each for change in changes for each in reasons(settled, change, reader)]


def reasons(settled: Settled, change: Change, reader: Reader) -> list[str]:
    if change.kind == "holder":
        return [_rule(settled, reader), *_why_here(settled, change, reader)]
    if change.kind == "keeps":
        sentence = _("%(name)s won a top place on more than one list, and keeps this one.")
        return [sentence % {"name": change.name}]
    sentence = _(
        "%(name)s also won a top place on “%(list)s”. Nobody may have two, so they left this list."
    )
    return [sentence % {"name": change.name, "list": settled.rule.member(change.kept).name}]


def _rule(settled: Settled, reader: Reader) -> str:
    if reader.public and not settled.rule.public:
        return _("A balance rule applies to the top places of all the lists together.")
    return _(
        "Of the %(places)d top places of all the lists together, candidates tagged “%(tag)s” must"
        " have at least %(needed)d."
    ) % {**vars(settled.outcome), "tag": settled.rule.tag}


def _why_here(settled: Settled, change: Change, reader: Reader) -> list[str]:
    own = next(trial for trial in change.trials if trial.list == settled.list)
    others = [trial for trial in change.trials if trial != own and not trial.skipped]
    if not others:
        return [_("The lists fell short, and only this one could take the change.")]
    closest = min(others, key=lambda trial: trial.margin)
    if closest.margin == own.margin:
        why = _(
            "The lists fell short. Another list’s vote was as close, and the lot chose this one."
        )
    elif own.margin < 0:  # More ballots prefer whoever enters, so “closest” may be untrue.
        why = _(
            "The lists fell short, and this one took the change because its voters most preferred"
            " it."
        )
    else:
        why = _("The lists fell short, and this one took the change because its vote was closest.")
    if not reader.auditor and min(own.valid, closest.valid) < LEAST_BALLOTS:
        return [why]
    margins = _("The margin was %(here)s%% of the ballots here, and %(next)s%% on the next list.")
    return [
        why,
        margins % {"here": percent(own), "next": percent(closest)},
        _("A margin is the lead of whoever drops out of the top places over whoever enters them."),
    ]


def percent(trial: Trial) -> str:
    return number_format(round(float(100 * trial.margin), 2), 2)
