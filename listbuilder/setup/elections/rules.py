"""A vote's rules, each declared once.

The column, the form's field, the sentence on the pages, the log's entries and the copy of an
election all follow from the declaration in `Rules`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms
from django.db import models
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from counting.limits import MAX_CANDIDATES
from listbuilder.core import libsodium
from listbuilder.core.texts import Text

Column = TypeVar("Column", bound="models.Field[Any, Any]")

# A key has at most 16 shares, and at least one of them is spare.
MAX_THRESHOLD = 15

# The headings of the form.
BALLOT, KEY, COUNT = SECTIONS = _("The ballot"), _("The key"), _("The count and the result")
# Rules that few parties change. The form folds them away.
ADVANCED = _("Advanced rules")

NEEDS_LIBSODIUM = _(
    "A third choice, the verifiable vote, needs a library that this server does not have yet. "
    "Its host gets it with the command “listbuilder fetch-libsodium”."
)


@dataclass(frozen=True)
class Rule:
    """How one rule is asked for and told.

    `sentences` has one for each value that is worth telling, or makes it from the election.
    `switched_off` goes into the log when the rule changes to a value that has none.
    A `headline` is told before the other rules. `form` holds options for the form's field.
    """

    section: Text
    label: Text
    sentences: "Mapping[Any, Text] | Callable[[Rules], str]"
    help_text: Text = ""
    switched_off: Text = ""
    headline: bool = False
    form: Mapping[str, Any] | None = None

    def stored_in(self, column: Column) -> Column:
        _DECLARED[column] = self
        return column


_DECLARED: dict["models.Field[Any, Any]", Rule] = {}


def _least_choices(rules: "Rules") -> str:
    return ngettext(
        "A voter ranks at least %(count)d candidate.",
        "A voter ranks at least %(count)d candidates.",
        rules.least_choices,
    ) % {"count": rules.least_choices}


def _least_turnout(rules: "Rules") -> str:
    if not rules.least_turnout:
        return ""
    return gettext("The ballot box is opened only if the turnout is at least %(least)d%%.") % {
        "least": rules.least_turnout
    }


def _key_holder(rules: "Rules") -> str:
    if rules.key_holder == Rules.KeyHolder.SERVER:
        return gettext("The server holds the key to the ballot box.")
    sentence = gettext("Any %(count)d trustees together can open the ballot box.") % {
        "count": rules.threshold
    }
    if rules.is_verifiable:
        return f"{sentence} " + gettext(
            "The vote is verifiable: ballots are encrypted in the voter’s browser. "
            "No outside cryptographer has reviewed this way of voting."
        )
    return sentence


def _server_may_encrypt(rules: "Rules") -> str:
    if not rules.is_verifiable:
        return ""
    if rules.server_may_encrypt:
        return gettext("A voter without JavaScript may let the server encrypt their ballot.")
    return gettext("Voting online needs JavaScript.")


def _complaint_minutes(rules: "Rules") -> str:
    if not rules.is_verifiable:
        return ""
    return gettext(
        "Minutes for complaints, between publishing the trackers and decrypting: %(count)d."
    ) % {"count": rules.minutes_for_complaints}


class Rules(models.Model):
    """The part of an `Election` that never changes once voting has opened.

    A script that does not send a newer rule leaves it as it is.
    """

    class NameOrder(models.TextChoices):
        SHUFFLED = "shuffled", _("Shuffled for each voter")
        LOT = "lot", _("By lot, the same for everybody")
        ALPHABET = "alphabet", _("By alphabet")
        ADVICE = "advice", _("In the advisory order, which you enter under “Campaign”")

    class KeyHolder(models.TextChoices):
        SERVER = "server", _("The server")
        TRUSTEES = "trustees", _("Trustees")
        VERIFIABLE = "verifiable", _("Trustees, in a verifiable vote")

    class PaperRule(models.TextChoices):
        NONE = "none", _("No postal votes")
        PAPER = "paper", _("Postal votes; if a member also votes online, the paper counts")
        ONLINE = (
            "online",
            _("Postal votes; if a member also votes online, the online ballot counts"),
        )

    name_order = Rule(
        BALLOT,
        label=_("Order of the names on the ballot"),
        help_text=_("Names near the top get more votes. Shuffling shares that advantage evenly."),
        sentences={
            NameOrder.SHUFFLED: _("The names are shuffled for each voter."),
            NameOrder.LOT: _("The names stand in an order drawn by lot."),
            NameOrder.ALPHABET: _("The names stand in alphabetical order."),
            NameOrder.ADVICE: _("The names stand in the advisory order."),
        },
    ).stored_in(models.CharField(max_length=10, choices=NameOrder, default=NameOrder.SHUFFLED))

    least_choices = Rule(
        BALLOT,
        label=_("Least number of choices"),
        help_text=_("How many candidates a voter must rank. They may always rank more."),
        sentences=_least_choices,
        form={"min_value": 1, "max_value": MAX_CANDIDATES},
    ).stored_in(models.PositiveSmallIntegerField(default=1))

    blank_allowed = Rule(
        BALLOT,
        label=_("Allow a blank ballot"),
        help_text=_("It counts towards turnout, and for no candidate."),
        sentences={
            True: _("A blank ballot is allowed."),
            False: _("A blank ballot is not allowed."),
        },
    ).stored_in(models.BooleanField(default=False))

    paper_rule = Rule(
        BALLOT,
        label=_("Voting by post"),
        sentences={
            PaperRule.PAPER: _(
                "Members may vote by post. If one also votes online, the paper counts."
            ),
            PaperRule.ONLINE: _(
                "Members may vote by post. If one also votes online, the online ballot counts."
            ),
        },
        switched_off=_("There are no postal votes."),
    ).stored_in(models.CharField(max_length=10, choices=PaperRule, default=PaperRule.NONE))

    guard = Rule(
        ADVANCED,
        label=_("Use the guard"),
        help_text=_(
            "In rare cases the count gives a group of voters fewer top places than its size "
            "deserves. The guard then mends the list. Without it, the list stands as counted "
            "and its certificate reports the shortfall."
        ),
        sentences={
            True: _("The guard moves a candidate if the count leaves a group short of its share."),
            False: _(
                "The guard is not used, so a rare shortfall in a group’s share is only reported."
            ),
        },
    ).stored_in(models.BooleanField(default=False))

    key_holder = Rule(
        KEY,
        label=_("Who holds the key to the ballot box?"),
        sentences=_key_holder,
        form={
            "choices": {
                KeyHolder.SERVER: _(
                    "The server. This is quickest, but whoever runs the server could read ballots."
                ),
                KeyHolder.TRUSTEES: _(
                    "Three or more trustees, with a share each. Choose this for a contested list."
                ),
                KeyHolder.VERIFIABLE: _(
                    "Trustees, in a verifiable vote. Ballots are encrypted in the voter’s browser, "
                    "the key is never whole, and the count is proved. No outside cryptographer "
                    "has reviewed this yet."
                ),
            }
        },
    ).stored_in(models.CharField(max_length=10, choices=KeyHolder, default=KeyHolder.SERVER))

    threshold = Rule(
        KEY,
        label=_("Trustees needed to open the box"),
        help_text=_(
            "Only if trustees hold the key. Invite at least one more, in case a share is lost."
        ),
        sentences={},  # The sentence on the key's holder tells it.
        form={"min_value": 2, "max_value": MAX_THRESHOLD},
    ).stored_in(models.PositiveSmallIntegerField(default=2))

    public_ballots = Rule(
        COUNT,
        label=_("Publish the anonymous ballots and every round"),
        help_text=_(
            "Anybody can then repeat the count. But a voter who is under pressure could be "
            "recognised by a ranking that was dictated to them. Auditors always see everything."
        ),
        sentences={
            True: _("The public may see the anonymous ballots and every round of the count."),
            False: _("Only auditors see the anonymous ballots and every round of the count."),
        },
    ).stored_in(models.BooleanField(default=False))

    public_booklet = Rule(
        BALLOT,
        label=_("Make the candidates’ booklet public"),
        help_text=_("Otherwise only members on the roll can read it."),
        sentences={True: _("The candidates’ booklet is public.")},
        switched_off=_("The candidates’ booklet is for the roll."),
    ).stored_in(models.BooleanField(default=False))

    one_officer_certifies = Rule(
        COUNT,
        label=_("One officer may certify the list alone"),
        help_text=_("Otherwise a second officer must sign it too."),
        sentences={
            True: _("One officer may certify the list."),
            False: _("Two officers must certify the list."),
        },
    ).stored_in(models.BooleanField(default=False))

    in_hall = Rule(
        BALLOT,
        label=_("Vote in a conference hall"),
        help_text=_(
            "Only delegates who are checked in at a desk may vote. Each gets a printed slip, "
            "and nobody is mailed a link."
        ),
        sentences={True: _("Only delegates who are checked in at the hall may vote.")},
        switched_off=_("Everybody on the roll may vote, without checking in."),
        headline=True,
    ).stored_in(models.BooleanField(default=False))

    advisory = Rule(
        COUNT,
        label=_("Label the vote as advisory"),
        help_text=_(
            "For where the law asks for a final vote on paper. The list is then a proposal, "
            "and you can print a ballot paper to confirm it."
        ),
        sentences={
            True: _(
                "This vote is advisory: its list is a proposal, which a final vote must confirm."
            )
        },
        switched_off=_("The vote is not advisory."),
        headline=True,
    ).stored_in(models.BooleanField(default=False))

    least_turnout = Rule(
        ADVANCED,
        label=_("Least turnout, in per cent (optional)"),
        help_text=_(
            "Of the roll, or in a hall of those checked in. With fewer votes the ballot box stays "
            "shut, and you extend the vote or abandon it."
        ),
        sentences=_least_turnout,
        switched_off=_("There is no least turnout."),
        form={"max_value": 100},
    ).stored_in(models.PositiveSmallIntegerField(null=True, blank=True))

    server_may_encrypt = Rule(
        ADVANCED,
        label=_("In a verifiable vote, let members vote without JavaScript"),
        help_text=_(
            "After a warning, the server then sees their ranking and encrypts it for them. "
            "The number of such ballots is published."
        ),
        sentences=_server_may_encrypt,
    ).stored_in(models.BooleanField(default=False))

    complaint_minutes = Rule(
        ADVANCED,
        label=_("In a verifiable vote, minutes for complaints (optional)"),
        help_text=_(
            "Voters have this long to look up their trackers before anything is decrypted. "
            "Left empty, it is a day, or 15 minutes in a hall."
        ),
        sentences=_complaint_minutes,
        form={"max_value": 14 * 24 * 60},
    ).stored_in(models.PositiveSmallIntegerField(null=True, blank=True))

    class Meta:
        abstract = True

    @property
    def is_verifiable(self) -> bool:
        return self.key_holder == self.KeyHolder.VERIFIABLE

    @property
    def minutes_for_complaints(self) -> int:
        if self.complaint_minutes is not None:
            return self.complaint_minutes
        return 15 if self.in_hall else 24 * 60


RULES = {column.name: rule for column, rule in _DECLARED.items()}


# A selection's lists have one key, and a member gets one invitation, letter or slip for them all.
COMMON_RULES = ("key_holder", "threshold", "in_hall", "paper_rule")


def rule_values(election: Rules) -> dict[str, object]:
    return {name: getattr(election, name) for name in RULES}


def rule_sentences(election: Rules) -> list[str]:
    sentences: list[str] = []
    for name, rule in RULES.items():
        if sentence := _sentence(election, name):
            sentences.insert(0 if rule.headline else len(sentences), sentence)
    return sentences


def changed_sentences(before: Rules, after: Rules) -> list[str]:
    known = rule_sentences(before)
    return [sentence for sentence in rule_sentences(after) if sentence not in known] + [
        str(rule.switched_off)
        for name, rule in RULES.items()
        if rule.switched_off and _sentence(before, name) and not _sentence(after, name)
    ]


def _sentence(election: Rules, name: str) -> str:
    told = RULES[name].sentences
    return told(election) if callable(told) else str(told.get(getattr(election, name), ""))


def rule_field(name: str) -> forms.Field:
    rule, column = RULES[name], Rules._meta.get_field(name)
    assert isinstance(column, models.Field)
    options: dict[str, Any] = {"widget": forms.RadioSelect} if column.choices else {}
    field = column.formfield(
        label=rule.label, help_text=rule.help_text, **options, **rule.form or {}
    )
    assert field is not None
    if name == "key_holder" and not libsodium.is_there():
        assert isinstance(field, forms.ChoiceField)
        offered = dict((rule.form or {})["choices"])
        del offered[Rules.KeyHolder.VERIFIABLE]
        field.choices, field.help_text = list(offered.items()), NEEDS_LIBSODIUM
    return field
