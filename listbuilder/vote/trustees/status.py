"""Whose turn it is, under one key and in each of its boxes. Nothing here changes anything."""

import json
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.core import signing
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.proofs.ceremony import PHASES
from counting.proofs.messages import Message
from listbuilder.setup.elections.models import Election, Role
from listbuilder.vote.paper import status as paper
from listbuilder.vote.verifiable.models import Key, Keyholder, Tally, TrusteeMessage

SHUFFLE, DECRYPT, FINISH, DONE = "shuffle", "decrypt", "finish", "done"


def lists_under(key: Key) -> QuerySet[Election]:
    """The elections that use this key, or will when they open."""
    if key.election_id:
        return Election.objects.filter(pk=key.election_id)
    to_come = Q(
        selection=key.selection_id,
        is_rerun=False,
        state=Election.State.SETUP,
        key_holder=Election.KeyHolder.VERIFIABLE,
    )
    return Election.objects.filter(Q(freeze__key=key) | to_come).order_by("position")


def title_of(key: Key) -> str:
    return str(key.selection or key.election)


def id_of(key: Key) -> str:
    return str(json.loads(key.ceremony)["id"])


def bundle_parts(election: Election) -> dict[str, Any]:
    """What the audit bundle holds of a verifiable vote, and of no other."""
    if not election.is_verifiable:
        return {}
    return {"proofs": Tally.objects.values_list("part", flat=True).get(election=election)}


def finished_archive(election: Election) -> bytes | None:
    """election.bel. It reveals every ranking."""
    finished = Tally.objects.filter(election=election, phase=DONE)
    archive = finished.values_list("archive", flat=True).first()
    return None if archive is None else bytes(archive)


def _signer(key: Key) -> signing.Signer:
    # After a restore, another key's holder may get the same row number.
    return signing.Signer(salt=f"trustees.{id_of(key)}", sep=".")


def path_of(holder: Keyholder) -> str:
    """Where a trustee's page fetches and sends. A page opened from a file has no session."""
    return reverse("trustees:state", args=[_signer(holder.key).sign(str(holder.pk))])


def holder_of(token: str) -> Keyholder | None:
    """Whose path this is, for as long as they are a trustee."""
    pk = token.partition(".")[0]
    if not (pk.isascii() and pk.isdecimal() and len(pk) < 19):
        return None
    holders = Keyholder.objects.filter(pk=pk, trustee__is_active=True)
    holder = holders.select_related("key", "trustee").first()
    if holder is None:
        return None
    try:
        _signer(holder.key).unsign(token)
    except signing.BadSignature:
        return None
    roles = holder.trustee.roles.filter(kind=Role.Kind.TRUSTEE)
    return holder if roles.filter(election__in=lists_under(holder.key)).exists() else None


@dataclass(frozen=True)
class BoxProgress:
    election: Election
    tally: Tally | None
    messages: dict[int, TrusteeMessage]  # by the trustee's number

    @property
    def phase(self) -> str:
        return self.tally.phase if self.tally else ""

    @property
    def acted(self) -> list[int]:
        """Who has done their part of the present phase."""
        if self.tally is None:
            return []
        return list(self.tally.shuffled_by if self.phase == SHUFFLE else self.tally.decrypted_by)

    def is_checking(self, number: int) -> bool:
        message = self.messages.get(number)
        return bool(message and message.job and message.job.is_active)

    def problem(self, number: int) -> str:
        """Why this trustee's last message was not taken."""
        message = self.messages.get(number)
        if message is None or message.phase != self.phase:
            return ""
        return message.problem or (message.job.failure_text if message.job else "")


class Progress:
    """How far everything under one key has come. Make a new one after taking the lock."""

    def __init__(self, key: Key) -> None:
        self.key = key
        self.holders = list(key.holders.select_related("trustee"))
        self.lists = list(
            lists_under(key)
            .select_related("freeze", "closing")
            .defer("closing__trackers", "closing__left_out")
        )
        self.unfinished = [each for each in self.lists if each.state not in Election.OVER]

    # The key

    @cached_property
    def steps(self) -> Counter[int]:
        """How many of the ceremony's messages each trustee has sent."""
        messages = json.loads(self.key.ceremony)["messages"]
        return Counter(Message.read(message).trustee for message in messages)

    @property
    def in_use(self) -> bool:
        return any(hasattr(each, "freeze") for each in self.lists)

    def key_task(self, holder: Keyholder) -> str:
        """A phase of the ceremony, "confirm", or nothing."""
        taken = self.steps[holder.number]
        if taken == len(PHASES):
            return "" if holder.confirmed else "confirm"
        return self.key.phase if PHASES[taken] == self.key.phase else ""

    # The boxes

    @cached_property
    def boxes(self) -> list[BoxProgress]:
        tallies = Tally.objects.defer("archive", "record", "part").in_bulk(
            [each.pk for each in self.lists]
        )
        sent = TrusteeMessage.objects.filter(holder__key=self.key).defer("content")
        messages = list(sent.select_related("holder", "job"))
        return [
            BoxProgress(
                each,
                tallies.get(each.pk),
                {one.holder.number: one for one in messages if one.election_id == each.pk},
            )
            for each in self.lists
        ]

    def box_of(self, election_id: object) -> BoxProgress | None:
        return next((box for box in self.boxes if box.election.pk == election_id), None)

    @cached_property
    def why_no_shuffle(self) -> str:
        """A list whose trackers are published cannot reopen, so all of them must be."""
        waiting = [each for each in self.unfinished if not hasattr(each, "closing")]
        if not waiting:
            return ""
        if len(self.lists) > 1:
            return _(
                "The trustees are asked once every list under this key has closed and its "
                "trackers are published. Still to come: %(lists)s."
            ) % {"lists": ", ".join(each.list_name or each.title for each in waiting)}
        return _("The trustees are asked once voting has closed and the trackers are published.")

    @cached_property
    def why_no_decryption(self) -> str:
        if self.why_no_shuffle or not self.unfinished:
            return self.why_no_shuffle
        last = max(self.unfinished, key=lambda each: each.closing.complaints_until)
        if last.closing.complaints_until > timezone.now():
            return _(
                "Voters can check their trackers and complain until %(time)s. "
                "Nothing is decrypted before then."
            ) % {"time": last.local_time(last.closing.complaints_until)}
        if any(e.uses_paper and paper.problems(paper.reconcile(e)) for e in self.unfinished):
            return _("Nothing is decrypted until the postal votes are entered.")
        return ""

    def obstacle(self, box: BoxProgress) -> str:
        return self.why_no_decryption if box.phase == DECRYPT else self.why_no_shuffle

    def may_act(self, box: BoxProgress, holder: Keyholder) -> bool:
        return (
            box.election.state == Election.State.CLOSED
            and box.phase in (SHUFFLE, DECRYPT)
            and holder.number not in box.acted
            and not self.obstacle(box)
        )

    def is_due(self, box: BoxProgress, holder: Keyholder) -> bool:
        return self.may_act(box, holder) and not box.is_checking(holder.number)

    def is_wanted(self, holder: Keyholder) -> bool:
        """Whether this trustee has anything to do now."""
        if not self.in_use:
            return bool(self.key_task(holder))
        return any(self.is_due(box, holder) for box in self.boxes)

    @property
    def turn(self) -> str:
        """What the slowest box waits for, if trustees may do it now. The log stores these words."""
        boxes = [box for box in self.boxes if box.election in self.unfinished]
        if self.why_no_shuffle:
            return ""
        if shuffles := [len(box.acted) for box in boxes if box.phase == SHUFFLE]:
            return f"shuffle {min(shuffles) + 1}"
        if any(box.phase == DECRYPT for box in boxes) and not self.why_no_decryption:
            return "the decryption"
        return ""
