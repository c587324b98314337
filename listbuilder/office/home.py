"""The home page: a card for each election, with its turnout, its deadline and what waits.

Each kind of fact takes one query for the whole page. Only whose turn it is in a verifiable vote
takes a few for each key that the reader holds.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.core.activity.models import Entry
from listbuilder.office.disputes.models import Proposal
from listbuilder.office.nominations.models import Nomination
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.models import ListVersion, Signature, published_elections
from listbuilder.setup.elections import access
from listbuilder.setup.elections.models import Election, Role, Selection
from listbuilder.setup.rolls.least_turnout import LeastTurnout
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.trustees.status import Progress
from listbuilder.vote.verifiable.models import Closing, Key, Keyholder
from listbuilder.vote.voting.events import ShareHandedIn
from listbuilder.vote.voting.models import Opening, Share
from listbuilder.vote.voting.shared_key import key_url
from listbuilder.vote.voting.status import Turnout

State = Election.State

CARDS_PER_PAGE = 24

Link = tuple[str, str]  # its words and its address


@dataclass
class Card:
    election: Any  # an Election, with the marks of `_marked`
    roles: set[str]
    has_figures: bool
    version: Any = None  # the current ListVersion, marked `signed` and `audited` for the reader
    turnout: Turnout | None = None
    too_few: bool = False
    turn: str = ""  # what the reader has to do now under a verifiable vote's key

    @property
    def waiting(self) -> list[Link]:
        duties = {
            access.OFFICER: self._for_an_officer,
            access.TRUSTEE: self._for_a_trustee,
            access.AUDITOR: self._for_an_auditor,
            access.CLERK: self._for_a_clerk,
        }
        return [link for role, duty in duties.items() if role in self.roles for link in duty()]

    def _link(self, words: str, route: str, *more: int) -> Link:
        return words, reverse(route, args=[self.election.pk, *more])

    def _for_an_officer(self) -> Iterator[Link]:
        election = self.election
        if election.has_proposal:
            yield self._link(_("See what another officer has proposed"), "disputes:home")
        if election.has_finding:
            yield self._link(_("Answer an auditor’s finding"), "audit:audit")
        if election.state == State.SETUP:
            if election.has_nomination:
                yield self._link(_("Look at the waiting nominations"), "nominations:list")
            if election.is_verifiable and not election.has_key:
                yield self._link(_("Ask the trustees to make the key"), "trustees:key")
            if election.opening_missed:
                yield self._link(_("See why voting could not open"), "office:overview")
            elif not election.opens_at:
                yield _("Finish setting up"), election.get_absolute_url()
        elif election.state == State.PAUSED:
            yield self._link(_("Resume the vote"), "office:overview")
        elif self.too_few:
            yield self._link(_("Too few have voted: extend or abandon"), "office:overview")
        elif election.state == State.CLOSED and election.is_verifiable and not election.has_closing:
            yield self._link(_("Publish the trackers"), "trustees:box")
        elif election.state == State.CLOSED:
            yield self._link(_("See to the opening of the ballot box"), "office:overview")
        elif election.state == State.FROZEN and election.standing != Election.Standing.ANNULLED:
            yield from self._towards_publishing()

    def _towards_publishing(self) -> Iterator[Link]:
        version = self.version
        if version is None:
            yield self._link(_("Start the count"), "results:list")
        elif not version.counted_at:
            if not version.is_counting:
                yield self._link(_("See why the count stopped"), "results:list")
        elif not version.certified_at:
            if not version.signed:
                yield self._link(_("Review and sign the list"), "results:sign", version.number)
        elif not version.published_at:
            yield self._link(_("Review and publish the list"), "results:publish", version.number)

    def _for_a_trustee(self) -> Iterator[Link]:
        election = self.election
        if election.state == State.SETUP and election.share_unproved:
            yield _("Collect your share and prove that you kept it"), key_url(election, "share")
        may_open = election.state == State.CLOSED and not election.others_still_vote
        if may_open and election.share_kept and not self.too_few:
            yield _("Hand in your share of the key"), key_url(election, "share")
        if self.turn:
            yield self._link(self.turn, "trustees:desk")

    def _for_an_auditor(self) -> Iterator[Link]:
        version = self.version
        if version and version.counted_at and not (version.audited or version.published_at):
            yield self._link(_("Check the count"), "audit:audit")

    def _for_a_clerk(self) -> Iterator[Link]:
        election = self.election
        if election.in_hall and election.state == State.OPEN:
            yield self._link(_("Check delegates in"), "hall:desk")
        if election.uses_paper and election.state in (State.OPEN, State.CLOSED):
            yield self._link(_("Deal with the postal votes"), "paper:overview")


@dataclass
class SelectionCard:
    selection: Selection
    lists: list[Card]

    @property
    def states(self) -> list[tuple[str, int]]:
        """Each state in which a list is, and how many are."""

        def state(card: Card) -> str:
            counted = card.has_figures and card.version and card.version.counted_at
            return str(card.version.state.label if counted else card.election.get_state_display())

        return list(Counter(map(state, self.lists)).items())

    @property
    def turnout(self) -> Turnout | None:
        """Of ballots, since a member may have several."""
        known = [card.turnout for card in self.lists if card.turnout]
        return Turnout(sum(t.voted for t in known), sum(t.roll for t in known)) if known else None

    @property
    def next_to_close(self) -> Election | None:
        running = [card.election for card in self.lists if card.election.state == State.OPEN]
        return min((e for e in running if e.closes_at), key=lambda e: e.closes_at, default=None)

    @property
    def waiting(self) -> list[Link]:
        """What waits on several lists' pages is named once, and leads to the selection."""
        addresses = defaultdict(set)
        for card in self.lists:
            for words, address in card.waiting:
                addresses[words].add(address)
        whole = self.selection.get_absolute_url()
        return [(words, own.pop() if len(own) == 1 else whole) for words, own in addresses.items()]


@never_cache
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return list_elections(request, access.visible_elections(request.user))


def list_elections(
    request: HttpRequest, elections: QuerySet[Election], *, figures_for_all: bool = False
) -> HttpResponse:
    """A selection is one card, except for a deputy, who has a card for their own list."""
    national = Role.objects.filter(user=request.user.pk, national=True)
    whole = (
        Selection.objects.all()
        if figures_for_all
        else Selection.objects.filter(lists__roles__in=national)
    )
    earlier = elections.filter(selection=OuterRef("selection"), position__lt=OuterRef("position"))
    ids = elections.exclude(Exists(earlier), selection__in=whole).values_list("pk", flat=True)
    page = Paginator(ids, CARDS_PER_PAGE).get_page(request.GET.get("page"))
    ids_here, selections = (
        list(page),
        whole.filter(pk__in=Election.objects.filter(pk__in=list(page)).values("selection")),
    )
    grouped = elections.filter(selection__in=selections).order_by("position")
    fellows = list(grouped.values_list("pk", flat=True))
    cards = _cards([*ids_here, *fellows], request.user.pk, figures_for_all)
    context = {
        "page": page,
        "cards": _by_selection({card.election.pk: card for card in cards}, ids_here, fellows),
        "published": published_elections()[:6],
    }
    return render(request, "home.html", context)


def _by_selection(
    cards: dict[Any, Card], ids: list[Any], fellows: list[Any]
) -> list[Card | SelectionCard]:
    """The cards of `ids`. One that is among the `fellows` stands for all those of its selection."""
    lists = defaultdict(list)
    for pk in fellows:
        if pk in cards:
            lists[cards[pk].election.selection_id].append(cards[pk])
    shown = (cards[pk] for pk in ids if pk in cards)
    return [
        SelectionCard(card.election.selection, lists[card.election.selection_id])
        if card.election.pk in fellows
        else card
        for card in shown
    ]


def _cards(ids: list[Any], user_id: Any, figures_for_all: bool) -> list[Card]:
    roles = defaultdict(set)
    for role in Role.objects.filter(election__in=ids, user=user_id):
        roles[role.election_id].add(role.kind)
    cards = {
        each.pk: Card(
            each, roles[each.pk], figures_for_all or bool(roles[each.pk] & access.SEE_FIGURES)
        )
        for each in _marked(ids, user_id)
    }
    versions = ListVersion.objects.filter(election__in=cards, set_aside_at=None).annotate(
        signed=Exists(Signature.objects.filter(version=OuterRef("pk"), officer=user_id)),
        audited=Exists(Finding.objects.filter(version=OuterRef("pk"), auditor=user_id)),
    )
    for version in versions.select_related("job").order_by("number"):
        cards[version.election_id].version = version
    _add_turnout({pk: card for pk, card in cards.items() if card.has_figures})
    _add_turns(cards, user_id)
    return [cards[pk] for pk in ids if pk in cards]


def _marked(ids: list[Any], user_id: Any) -> QuerySet[Any]:
    own = OuterRef("pk")
    nominations = Nomination.objects.filter(state=Nomination.State.WAITING)
    # A strike or an abandonment that nobody confirmed lapses when the box is opened.
    proposals = Proposal.objects.filter(
        Q(act=Proposal.Act.ANNUL) | Q(election__state__in=Election.SEALED), election=own
    )
    shares = Share.objects.filter(
        Q(box=own) | Q(shared_key=OuterRef("joint_selection")), trustee=user_id
    )
    keys = Key.objects.filter(Q(election=own) | Q(selection=OuterRef("joint_selection")))
    still_voting = Election.objects.filter(
        selection=OuterRef("joint_selection"), is_rerun=False, state__in=Election.BEFORE_CLOSE
    )
    handed_in = Entry.objects.filter(log=own, event=ShareHandedIn.kind, actor=str(user_id))
    elections = Election.objects.filter(pk__in=ids).select_related("ballot_set", "selection")
    return elections.defer("ballot_set__data").annotate(
        joint_selection=Case(When(is_rerun=False, then="selection")),
        has_proposal=Exists(proposals.exclude(proposed_by=user_id)),
        has_finding=Exists(Finding.objects.unanswered().filter(election=own)),
        has_nomination=Exists(nominations.filter(participant__election=own)),
        has_key=Exists(keys),
        has_closing=Exists(Closing.objects.filter(election=own)),
        share_unproved=Exists(shares.filter(proved=False)),
        share_kept=Exists(shares) & ~Exists(handed_in),
        others_still_vote=Exists(still_voting),
    )


def _add_turns(cards: dict[Any, Card], user_id: Any) -> None:
    """A key that serves several lists is named on the first that is not over."""
    due = Election.objects.filter(pk__in=cards, state__in=[State.SETUP, State.CLOSED])
    keys = Key.objects.filter(Q(election__in=due) | Q(selection__in=due.values("selection")))
    for holder in Keyholder.objects.filter(trustee=user_id, key__in=keys).select_related("key"):
        progress = Progress(holder.key)
        card = next((cards[each.pk] for each in progress.unfinished if each.pk in cards), None)
        if card is None or not progress.is_wanted(holder):
            continue
        if not progress.in_use:
            card.turn = _("Help to make the key")
        elif progress.turn.startswith("shuffle"):
            card.turn = _("Shuffle the box")
        else:
            card.turn = _("Decrypt the box")


def _add_turnout(cards: dict[Any, Card]) -> None:
    """As `turnout` and `least_turnout_of` count it for one election."""
    for opening in Opening.objects.filter(election__in=cards).defer("trackers"):
        cards[opening.pk].turnout = Turnout(opening.voted, opening.roll)
    entries = RollEntry.objects.filter(
        Q(election__in_hall=False) | Q(checked_in_at__isnull=False),
        election__in=cards,
        election__state__in=Election.SEALED,
        roll__published=True,
    )
    unstruck = Q(struck_at=None)
    counts = entries.values_list("election").annotate(
        voted=Count("pk", filter=RollEntry.TOOK_PART & unstruck),
        entitled=Count("pk", filter=unstruck),
        ever_voted=Count("pk", filter=RollEntry.TOOK_PART),
        ever_entitled=Count("pk"),
    )
    for pk, voted, entitled, ever_voted, ever_entitled in counts:
        card = cards[pk]
        card.turnout = Turnout(voted, entitled)
        least = LeastTurnout(ever_voted, ever_entitled, card.election.least_turnout or 0)
        card.too_few = card.election.state == State.CLOSED and not least.met
