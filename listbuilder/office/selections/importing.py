"""The candidates of all the lists from one spreadsheet."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.office.campaign.importing import Line, Plan, import_candidates, plan_imports
from listbuilder.office.campaign.spreadsheet import LIST, Person, Sheet, guess_columns
from listbuilder.office.selections.people import candidates_of, link
from listbuilder.office.selections.shared import share
from listbuilder.office.selections.shared_balance import SHARED_BALANCE, new_tags
from listbuilder.party.members.identity import fold
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.models import Answer, Candidate, Question
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_selection_act


def questions_of(selection: Selection) -> list[Question]:
    """One of each that some list asks. A column of answers serves every list that asks it."""
    asked = Question.objects.filter(election__in=selection.joint_lists())
    return list({(q.text, q.public): q for q in asked.order_by("-pk")}.values())[::-1]


def words_of(lists: Sequence[Election]) -> list[object]:
    """What a spreadsheet could overwrite, and a candidate may have written since its preview."""
    candidates = Candidate.objects.filter(election__in=lists).order_by("pk")
    answers = Answer.objects.filter(candidate__in=candidates).order_by("pk")
    return [
        *candidates.values_list("name", "statement", "statement_second", "advised_place"),
        *answers.values_list("candidate", "text"),
    ]


def _called(name: str, lists: Sequence[Election]) -> Election | None:
    """Accents may be left out, unless they alone tell two lists apart."""
    for key in (name_key, lambda text: fold(name_key(text))):
        found = [each for each in lists if key(name) in (key(each.list_name), key(each.title))]
        if len(found) == 1:
            return found[0]
    return None


def lists_in(cell: str, lists: Sequence[Election]) -> tuple[list[Election], list[str]]:
    """The lists that a cell names, and its parts that name none. A name may hold a comma."""
    parts = re.split(r"([,;|/+\n])", cell)  # with the separators between them
    found, unknown, start = [], [], 0
    while start < len(parts):
        for end in range(min(len(parts), start + 9), start, -2):
            if election := _called("".join(parts[start:end]), lists):
                found.append(election)
                start = end + 1
                break
        else:
            unknown.append(parts[start].strip())
            start += 2
    return list(dict.fromkeys(found)), [part for part in unknown if part]


def guess_with_lists(
    sheet: Sheet, questions: Sequence[Question], lists: Sequence[Election]
) -> list[str]:
    """The column of lists names them in its cells, and a column of ticks in its heading."""
    second = lists[0].second_language if lists else ""
    kinds = guess_columns(sheet, questions, with_lists=True, second_language=second)
    for column, heading in enumerate(sheet.headings):
        cells = sheet.cells(column)[:20]
        naming = sum(bool(lists_in(cell[:200], lists)[0]) for cell in cells)
        if LIST not in kinds and 2 * naming > len(cells):
            kinds[column] = LIST
        elif not kinds[column] and _called(heading, lists):
            kinds[column] = "tag"
    return kinds


def _sort(
    selection: Selection, lists: Sequence[Election], people: Sequence[Person]
) -> tuple[dict[Election, list[Person]], list[Line]]:
    """Each list's rows, and the rows that belong to none."""
    questions = {str(question.pk): question for question in questions_of(selection)}
    asked = {
        (question.election_id, question.text, question.public): str(question.pk)
        for question in Question.objects.filter(election__in=lists)
    }
    rows, strays = defaultdict(list), []
    for person in people:
        named, unknown = lists_in(person.lists[:5000], lists)
        # A column of yes and no under a list's name says who stands there, and is no tag.
        ticked = {tag: election for tag in person.tags if (election := _called(tag, lists))}
        tags = person.tags
        if not person.lists:
            named, tags = list(ticked.values()), [tag for tag in tags if tag not in ticked]
        problems = [
            _("There is no list “%(name)s”.") % {"name": name[:100]} for name in unknown[:3]
        ]
        problems += [
            _("Voting has opened on “%(name)s”.") % {"name": election.list_name}
            for election in named
            if election.state != Election.State.SETUP
        ]
        if not named and not problems:
            problems = [_("It names no list.")]
        if problems:
            strays.append(Line(person, None, [*person.problems, *problems]))
            continue
        answered = {questions[pk]: text for pk, text in person.answers.items()}
        for election in named:
            ids = {q: asked.get((election.pk, q.text, q.public)) for q in answered}
            answers = {pk: answered[question] for question, pk in ids.items() if pk}
            rows[election].append(
                replace(person, lists=election.list_name, tags=tags, answers=answers)
            )
    return rows, strays


def plan_lists(selection: Selection, people: Sequence[Person]) -> Plan:
    """A line for each row and each of its lists."""
    rows, lines = _sort(selection, list(selection.joint_lists()), people)
    tags: dict[str, str] = {}
    for plan in plan_imports(rows):
        lines += plan.lines
        tags |= {name_key(tag): tag for tag in plan.new_tags}
    return Plan(sorted(lines, key=lambda line: line.person.row), sorted(tags.values()))


@transaction.atomic
def import_into_lists(
    *, selection: Selection, officer: User, people: Sequence[Person], send_links: bool
) -> Plan:
    """All of the rows, or none. New tags become tags of every list."""
    lists = [each for each in begin_selection_act(selection, officer) if each.is_joint]
    plan = plan_lists(selection, people)
    if plan.problems:
        raise Refusal(" ".join(plan.problems[:5]))
    if tags := new_tags(selection, plan.new_tags):
        share(selection=selection, officer=officer, subject=SHARED_BALANCE, changes=tags)
    rows, _strays = _sort(selection, lists, people)
    for election, own in rows.items():
        import_candidates(election=election, officer=officer, people=own, send_links=send_links)

    # A household may share an address, so the name must be the same too.
    ids = {(c.election_id, name_key(c.name)): c.pk for c in candidates_of(selection)}
    alike = defaultdict(list)
    for election, own in rows.items():
        for person in own:
            name = name_key(person.name)
            alike[name, person.email or person.row].append(ids[election.pk, name])
    for candidate_ids in alike.values():
        if len(candidate_ids) > 1:
            link(selection=selection, officer=officer, candidate_ids=candidate_ids)
    return plan
