"""The tasks of setting up a vote. `SETUP_STEPS` in services.py lists them in order.

Each function yields how its task stands, or nothing if this election has no such task. A
selection's table runs them for every list, so they read `facts` and make no query of their own,
unless services.py names them as exceptions.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.contrib.humanize.templatetags.humanize import intcomma
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from counting.balance.rules import Balance
from counting.proofs import most_choices
from listbuilder.core.mail.services import can_send_mail, test_mail_sent
from listbuilder.office.hall.selectors import attendance, awaiting_slips
from listbuilder.office.officers.facts import Facts
from listbuilder.setup.balance.across import across_of, in_full, plan_of
from listbuilder.setup.balance.selectors import Verdict, verdict_for
from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE
from listbuilder.setup.elections.contact import contact_of
from listbuilder.setup.elections.models import Election, date_sentences
from listbuilder.setup.elections.templatetags.elections import phones_can_reach, typed_address
from listbuilder.setup.rolls.services.drawing import problem_with_roll
from listbuilder.vote.paper.status import lacks_second_typist
from listbuilder.vote.verifiable import status as verifiable
from listbuilder.vote.voting.status import key_status


class Status(models.TextChoices):
    TO_DO = "to_do", gettext_lazy("To do")
    WAITING = "waiting", gettext_lazy("Waiting")  # for somebody else, or for a worker
    OPTIONAL = "optional", gettext_lazy("Optional")
    DONE = "done", gettext_lazy("Done")


@dataclass(frozen=True)
class Step:
    """A line of the task list. `hint` says how it stands, and each blocker what must be done."""

    title: str
    url: str
    status: Status
    hint: str = ""
    blockers: tuple[str, ...] = ()


def title_and_rules(election: Election, facts: Facts) -> Iterator[Step]:
    yield Step(
        title=_("Title and rules"),
        url=reverse("office:rules", args=[election.pk]),
        status=Status.DONE if election.rules_checked else Status.OPTIONAL,
        hint=_("You can change them until voting opens.")
        if election.rules_checked
        else _("The usual rules are set. Check them against your party’s statutes."),
    )


def dates(election: Election, facts: Facts) -> Iterator[Step]:
    status = Status.DONE if election.opens_at or election.closes_at else Status.OPTIONAL
    hint, blockers = " ".join(date_sentences(election)), []
    if election.opening_missed:
        hint = _("The planned opening has passed. Open by hand, or set a new time.")
    if election.closes_at and election.closes_at <= timezone.now():
        status, blockers = Status.TO_DO, [_("The closing time has passed. Set a later one.")]
    url = reverse("office:dates", args=[election.pk])
    yield Step(_("Dates"), url, status, hint, tuple(blockers))


def nominations(election: Election, facts: Facts) -> Iterator[Step]:
    title, url = _("Nominations"), reverse("nominations:list", args=[election.pk])
    call = facts.calls.get(election.pk)
    if call is None or not call.has_dates:
        hint = _("Let members stand and second online, instead of typing the candidates in.")
        yield Step(title, url, Status.OPTIONAL, hint)
        return
    blockers = []
    if waiting := facts.waiting_nominations[election.pk]:
        undecided = ngettext(
            "%(count)d nomination awaits a decision.",
            "%(count)d nominations await a decision.",
            waiting,
        )
        blockers.append(undecided % {"count": waiting})
    if call.has_closed:
        status, hint = Status.TO_DO if blockers else Status.DONE, _("Nominations have closed.")
    else:
        hint = _("Voting cannot open until nominations close on %(time)s.")
        hint %= {"time": election.local_time(call.closes_at)}
        status, blockers = Status.WAITING, [hint, *blockers]
        if facts.rolls[election.pk].standing is None:
            status = Status.TO_DO
            blockers.append(_("Choose the roll, since only its members can stand."))
    yield Step(title, url, status, hint, tuple(blockers))


def private_tags(election: Election, facts: Facts) -> Iterator[Step]:
    for tag in facts.exposed_tags[election.pk]:
        hint = _("Candidates declared the tag “%(tag)s” as a private one. Make it private again.")
        hint %= {"tag": tag.name}
        url = reverse("balance:tag", args=[election.pk, tag.pk])
        yield Step(_("Keep a tag private"), url, Status.TO_DO, hint, (hint,))


def candidates(election: Election, facts: Facts) -> Iterator[Step]:
    standing = facts.candidates[election.pk]
    counts = {
        "count": len(standing),
        "statements": sum(bool(each.statement or each.statement_second) for each in standing),
        "photos": sum(each.photo_id is not None for each in standing),
    }
    blockers = []
    if counts["count"] < 2:
        blockers.append(_("Add at least two candidates."))
    elif counts["count"] < election.least_choices:
        blockers.append(
            _("The rules ask voters to rank %(least)d names. Add candidates, or change the rule.")
            % {"least": election.least_choices}
        )
    hint = ngettext(
        "%(count)d candidate. With a statement: %(statements)d. With a photo: %(photos)d.",
        "%(count)d candidates. With a statement: %(statements)d. With a photo: %(photos)d.",
        counts["count"],
    )
    yield Step(
        title=_("Candidates"),
        url=reverse("candidates:list", args=[election.pk]),
        status=Status.TO_DO if blockers else Status.DONE,
        hint=hint % counts if counts["count"] else _("You can paste a list of names."),
        blockers=tuple(blockers),
    )


def campaign(election: Election, facts: Facts) -> Iterator[Step]:
    title, url = _("Campaign"), reverse("campaign:home", args=[election.pk])
    has_advice = any(each.advised_place for each in facts.candidates[election.pk])
    if election.name_order == Election.NameOrder.ADVICE and not has_advice:
        hint = _("The rules put the names in the advisory order. Enter one, or change the rule.")
        yield Step(title, url, Status.TO_DO, hint, (hint,))
    else:
        status = (
            Status.DONE if has_advice or election.pk in facts.with_questions else Status.OPTIONAL
        )
        hint = _("The candidates’ booklet, your questions to them, and an advisory order.")
        yield Step(title, url, status, hint)


def balance_rules(election: Election, facts: Facts) -> Iterator[Step]:
    rules = facts.balances[election.pk]
    names = tuple((each.name, each.withdrawn) for each in facts.candidates[election.pk])
    verdict = Verdict() if rules == Balance() else verdict_for(rules, names)
    if rules == Balance():
        status = Status.OPTIONAL
        hint = _("Quotas, fixed places, Re-Open Nominations and the length of the list.")
    elif verdict.no_candidates:
        status, hint = Status.WAITING, _("The rules are checked once there are candidates.")
    elif verdict.problem:
        status, hint = Status.TO_DO, _("These candidates cannot meet the rules.")
    elif verdict.undecided:
        status, hint = Status.DONE, _("Only the count will show whether the rules can be met.")
    elif verdict.in_part:
        status, hint = Status.DONE, _("These candidates can meet a soft rule only in part.")
    else:
        status, hint = Status.DONE, _("These candidates can meet the rules.")
    yield Step(
        title=_("Balance rules"),
        url=reverse("balance:rules", args=[election.pk]),
        status=status,
        hint=hint,
        blockers=(verdict.problem,) if verdict.problem else (),
    )


def across_lists(election: Election, facts: Facts) -> Iterator[Step]:
    if (row := across_of(election)) is None:
        return
    plan = plan_of(row)
    blockers = tuple(plan.problems.get(str(election.pk), ()))
    key = str(election.pk)
    # Not the selection's page, which a regional deputy may not open.
    url = (
        reverse("balance:tag", args=[key, plan.tags[key].pk])
        if key in plan.tags
        else reverse("balance:new_tag", args=[key])
    )
    hint = " ".join([*in_full(plan.rule)[:2], _("Check who holds the tag on this list.")])
    status = Status.TO_DO if blockers else Status.DONE
    yield Step(_("Balance across lists"), url, status, hint, blockers)


def roll(election: Election, facts: Facts) -> Iterator[Step]:
    title, rolls = _("Choose who may vote"), facts.rolls[election.pk]
    latest, size = rolls.latest, rolls.size
    url = reverse("rolls:roll" if latest else "rolls:choose", args=[election.pk])
    if problem := problem_with_roll(rolls.standing, latest, is_empty=not size):
        status = Status.WAITING if latest and latest.job and latest.job.is_active else Status.TO_DO
        yield Step(title, url, status, problem, (problem,))
        return
    hint = ngettext("%(n)s member is on the roll.", "%(n)s members are on the roll.", size)
    yield Step(title, url, Status.DONE, hint % {"n": intcomma(size)})


def lacks_second_officer(election: Election) -> bool:
    return not election.one_officer_certifies and election.roles.filter(kind=OFFICER).count() < 2


def people(election: Election, facts: Facts) -> Iterator[Step]:
    held = Counter(election.roles.values_list("kind", flat=True))
    invited = election.role_invitations.filter(expires_at__gt=timezone.now()).count()
    trustees = election.key_holder != Election.KeyHolder.SERVER
    if invited:
        status = Status.WAITING
        hint = _("Invitations that are not yet accepted: %(count)d.") % {"count": invited}
    elif trustees and held[TRUSTEE] <= election.threshold:
        status = Status.TO_DO
        hint = _("Invite the trustees who will share the key.")
    elif lacks_second_officer(election):
        status = Status.OPTIONAL
        hint = _("A second officer must certify the list with you. Invite one now or later.")
    else:
        status = Status.DONE
        hint = _("Officers: %(officers)d. Auditors: %(auditors)d.") % {
            "officers": held[OFFICER],
            "auditors": held[AUDITOR],
        }
    title = _("Officers, trustees and auditors") if trustees else _("Officers and auditors")
    yield Step(title, reverse("office:people", args=[election.pk]), status, hint)


def key(election: Election, facts: Facts) -> Iterator[Step]:
    status, hint = (verifiable.key_status if election.is_verifiable else key_status)(election)
    url = reverse("voting:key", args=[election.pk])
    blockers = () if status == "done" else (hint,)
    yield Step(_("Key to the ballot box"), url, Status(status), hint, blockers)


def verifiable_limits(election: Election, facts: Facts) -> Iterator[Step]:
    if not election.is_verifiable:
        return
    title, url = _("Limits of a verifiable vote"), reverse("office:rules", args=[election.pk])
    size, names = facts.rolls[election.pk].size, len(facts.candidates[election.pk])
    if reasons := verifiable.broken_limits(election, roll=size, candidates=names):
        yield Step(title, url, Status.TO_DO, " ".join(reasons), tuple(reasons))
        return
    hint = _("Members who can be added once voting has opened: %(spares)d.") % {
        "spares": verifiable.spares_for(size)
    }
    if names and most_choices(names) < names:
        hint += " " + _("A voter can rank at most %(most)d of the %(names)d candidates.") % {
            "most": most_choices(names),
            "names": names,
        }
    yield Step(title, url, Status.DONE, hint)


def hall_address(election: Election, facts: Facts) -> Iterator[Step]:
    """It does not block, since one laptop can be the hall's voting booth."""
    if election.in_hall and not phones_can_reach():
        title = _("Give the server an address that phones can reach")
        hint = _("The slips would say %(address)s, which works only on this computer.")
        url = reverse("hall:home", args=[election.pk])
        yield Step(title, url, Status.TO_DO, hint % {"address": typed_address()})


def hall(election: Election, facts: Facts) -> Iterator[Step]:
    if not election.in_hall:
        return
    figures, waiting = attendance(election), awaiting_slips(election).count()
    hint = _("Checked in: %(present)d of %(roll)d. The desk stays open during the vote.") % figures
    if waiting:
        hint = _("Delegates who still need their slip: %(count)d.") % {"count": waiting}
    status = Status.DONE if figures["present"] and not waiting else Status.TO_DO
    yield Step(_("Check in the delegates"), reverse("hall:desk", args=[election.pk]), status, hint)


def contact(election: Election, facts: Facts) -> Iterator[Step]:
    if given := contact_of(election):
        status, hint = Status.DONE, _("Members are told to contact: %s") % given
    else:
        status, hint = Status.OPTIONAL, _("Tell members how to reach you, in your own words.")
    yield Step(
        _("Contact and mail texts"), reverse("rolls:texts", args=[election.pk]), status, hint
    )


def test_mail(election: Election, facts: Facts) -> Iterator[Step]:
    if election.in_hall:
        return
    if not can_send_mail():
        status = Status.TO_DO
        hint = _("No mail server is set. Until one is, no member will get an invitation.")
    elif test_mail_sent(election.pk):
        status, hint = Status.DONE, _("The mail server accepted it.")
    else:
        status, hint = Status.OPTIONAL, _("See that mail arrives before you invite anybody.")
    yield Step(_("Send a test mail"), reverse("rolls:mail", args=[election.pk]), status, hint)


def paper(election: Election, facts: Facts) -> Iterator[Step]:
    if (count := facts.rolls[election.pk].without_email) and not election.in_hall:
        hint = _("Members without an e-mail address: %(count)d. Each needs a letter to vote.")
        url = reverse("paper:letters", args=[election.pk])
        yield Step(_("Print letters"), url, Status.OPTIONAL, hint % {"count": count})
    if election.uses_paper and lacks_second_typist(election):
        hint = _("Two people must type each postal vote. Invite a clerk, now or later.")
        url = reverse("office:people", args=[election.pk])
        yield Step(_("Postal votes"), url, Status.OPTIONAL, hint)


def preview(election: Election, facts: Facts) -> Iterator[Step]:
    url = reverse("voting:preview", args=[election.pk])
    hint = _("See it as members will. Nothing is stored.")
    yield Step(_("Try the ballot"), url, Status.OPTIONAL, hint)
