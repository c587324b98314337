"""What the words in a table's headings and cells mean, in the languages that we know."""

import re
from functools import lru_cache

from counting.files.names import clean
from counting.files.numbers import OVERVOTE_WORDS, SKIPPED_WORDS, whole
from counting.files.wording import quoted
from counting.names import name_key

LONGEST_WORD = 200  # A longer cell is no rank and no word of ours.
HEADER_ROWS = 3  # that can go on with a header


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


_ORDINALS = {
    word: number
    for language in (
        "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth "
        "thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
        "one two three four five six seven eight nine ten",
        "erste zweite dritte vierte fünfte sechste siebte achte neunte zehnte",
        "erst zweit dritt viert fünft",
        "eerste tweede derde vierde vijfde zesde zevende achtste negende tiende",
        "premier deuxième troisième quatrième cinquième sixième septième huitième neuvième",
        "primera segunda tercera cuarta quinta sexta séptima octava novena décima",
    )
    for number, word in enumerate(language.split(), 1)
}
_ORDINAL = (
    r"(?:(?P<digits>[0-9]{1,3})(?:st|nd|rd|th|ste|de|er|ère|ème|e|o|a|°|\.)?"
    rf"|(?P<word>{'|'.join(sorted(_ORDINALS, key=len, reverse=True))}))"
)
_NOUN = (
    "(?:rank|ranking|choice|pref|preference|priority|place|position|pos|pick|vote"
    "|wahl|stimme|rang|platz|präferenz|keuze|voorkeur|choix|préférence|opción|preferencia)"
)
_RANK_HEADINGS = [
    re.compile(pattern)
    for pattern in (
        rf"\[ ?(?:{_NOUN} ?#?)?{_ORDINAL}(?: ?{_NOUN})? ?\]",
        rf"(?<= - ){_NOUN} ?#?{_ORDINAL}$",
        rf"(?<![^\W_]){_ORDINAL}[ _-]?{_NOUN}(?![^\W_])",
        rf"(?<![^\W_]){_NOUN}[ _.#:(-]{{0,3}}(?:no\.? ?)?{_ORDINAL}(?![^\W_]|[-.][0-9])",
        rf"^#?{_ORDINAL}$",
    )
]
_TOP = re.compile(
    rf"(?<![^\W_])(?:top|best|main|highest|favou?rite|(?:most )?preferred)[ _]?"
    rf"(?:{_NOUN}|candidate)(?![^\W_])|(?:^|(?<=\[))(?:favou?rite|most preferred)(?=\]|$)"
)
_RANK_CELL = re.compile(rf"(?:{_NOUN} ?)?#?{_ORDINAL}(?:[ -]?{_NOUN})?")
# "1 (most preferred)" is a rank. "5 (best)" is a score, and reading it as a rank reverses it.
_LABELLED_CELL = re.compile(
    r"(1)\W+(?:most|best|top|first|highest|favou?rite)\D*"
    r"|([2-9]|[1-9][0-9])\W+(?:least|worst|bottom|last|lowest)\D*"
)

NO_CHOICE = SKIPPED_WORDS | _words(
    "n/a #n/a <na> (blank) -- --- not_ranked unranked no_preference no_choice no_answer "
    "no_opinion no_response no_selection no_further_preference no_further_choice not_answered "
    "not_applicable do_not_rank don't_know (none) (empty) keine_meinung keine_angabe keine_antwort "
    "geen_mening geen_antwoord geen_voorkeur sans_opinion sans_avis sans_réponse pas_de_réponse "
    "sin_opinión sin_respuesta -9 -66 -77 -88 -98 -99 -999 -9999"
)
# Data tools write these into an empty cell, but among names they may be somebody's.
MISSING = _words("nan na null")
BLANKS = NO_CHOICE | MISSING
# What tellers write on a ballot that names nobody.
NO_VOTE = _words(
    "none nil blank empty spoilt spoiled invalid void abstain abstained abstention blank_ballot "
    "spoilt_ballot spoiled_ballot ungültig enthaltung ongeldig nul nulo en_blanco"
)
YES = _words("yes y true t 1 1.0 x ✓ ✔ ok ja j wahr waar oui vrai sí si verdadero")
NO = _words("no n false f 0 0.0 ✗ ✘ nein falsch nee onwaar non faux falso")
# These settle whether a ballot counts. The next two only raise the question.
VALID = _words(
    "valid validity formal gültig gueltig gültigkeit geldig valide valable válido válida"
)
INVALID = _words(
    "invalid spoilt spoiled void voided rejected informal ungültig ungueltig ongeldig invalide nul "
    "nulo nula inválido"
)
APPROVED = _words(
    "ok counted accepted approved include included eligible verified validated confirmed finished "
    "complete completed gezählt zugelassen"
)
SUSPECT = _words(
    "exclude excluded duplicate duplicated superseded replaced deleted cancelled canceled revoked "
    "disqualified ineligible unverified incomplete partial late test spam preview ignore doppelt "
    "storniert dubbel doublon annulé rejeté duplicado anulado"
)
VERDICTS = _words(
    "status state type result decision note notes comment comments remark remarks bemerkung "
    "kommentar opmerking statut remarque estado observaciones"
)
WEIGHTS = _words(
    "count counts weight weights weighting votes ballots voters papers frequency freq tally qty "
    "quantity copies times multiplicity anzahl gewicht stimmen aantal poids voix peso votos"
)
RANKINGS = _words("rank ranks ranking rankings preference preferences order rang platz position")
SCORES = _words("score scores points rate rating stars punkte punten puntos")
SUBMITTED = _words("submit submitted submission completion completed finished")
_ALSO_RANKINGS = _words("ballot vote votes question choices")
CHOICES = _words("choice candidate option name kandidat kandidaat candidat candidato wahl")
CONTESTS = _words("contest race question office election")
TOTALS = _words("total totals sum subtotal grand_total average mean summe gesamt totaal")
VOTERS = _words(
    "id uuid ballot voter respondent response paper cvr record member serial token submission "
    "stimmzettel stembiljet bulletin papeleta"
)
PLACES = _words(
    "precinct batch ward branch district region county constituency station box tabulator "
    "scanner wahlkreis kreisverband bezirk afdeling"
)
# One of these in a heading is enough: nobody is called so.
_TELLING = _words(
    "id uuid timestamp email mail precinct batch ballot voter respondent comment comments remarks "
    "feedback address phone submitted datestamp tabulator zeitstempel horodateur tijdstempel "
    "ballotid voterid overvote overvotes undervote undervotes duplicate exhausted skipped"
)
# Any of these could be part of a name, so a heading must consist of them alone.
_ORDINARY = (
    VOTERS.union(PLACES, WEIGHTS, CONTESTS, TOTALS, VALID, INVALID, VERDICTS)
    | (APPROVED | SUSPECT) - {"ok", "test", "late"}
    | _words(
        "no nr num number nummer index row unnamed time date start end started completion last "
        "modified name first full surname user username note notes age gender year status type "
        "style page language seed ip code postcode zip score points cast vote of the your in "
        "duration seconds progress finished recorded valid source channel method membership group "
        "polling table custom data action token url datum zeit kommentar bemerkung opmerking "
        "signature unterschrift handtekening is not by reason"
    )
)
REMARKS = _words(
    "checked signed counted entered typed verified witnessed teller tellers scrutineer returning "
    "ballots votes papers postal online branch constituency district region batch bundle continued "
    "total subtotal preferred summe zwischensumme totaal "
    "geprüft gezählt unterschrift briefwahl kreisverband afdeling bulletins papeletas"
)
JOINTS = re.compile("[;>=|\n]")  # between the names of a ranking in one cell
FIGURE = re.compile(r"[0-9][0-9.,% ]*")
BRACKETED = re.compile(r"\[.*\]|\{.*\}|\(.*\)", re.DOTALL)
WITHDRAWN = re.compile(
    r"(?i)\S ?(?:[(\[]|[-–] )(?:withdrawn|withdrew|zurückgezogen|teruggetrokken|retirée?"
    r"|retirad[oa])[)\]]?$"
)
_NUMBERED = (
    re.compile(r"(?P<rank>[^.):]{1,20}?) ?(?:[.):=]| [-–] ) ?(?P<name>[^\W\d].*)"),
    re.compile(r"(?P<rank>#?[0-9]+) (?:[x×] )?(?P<name>[^\W\d].*)"),
    re.compile(r"(?P<name>[^\W\d].*?) ?[:=(] ?(?P<rank>[0-9]+)\)?"),
)
_GLUED = re.compile(r"(?<=[a-z])(?=[A-Z])")


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", name_key(_GLUED.sub(" ", heading[:300])))


def tidy(cell: str) -> str:
    # Data tools turn 7 into 7.0 in any column that has an empty cell.
    return cell[:-2] if re.fullmatch(r"-?[0-9]+\.0", cell) else " ".join(clean(cell).split())


@lru_cache(maxsize=4096)
def key_of(cell: str) -> str:
    return name_key(tidy(cell))


def column_label(index: int, heading: str) -> str:
    return quoted(heading) if heading else f"column {index + 1}"


def numbered_name(entry: str) -> tuple[int, str] | None:
    """The rank and the name in "2: Ann", "2nd. Ann" or "Ann (2)"."""
    for pattern in _NUMBERED if len(entry) < LONGEST_WORD else ():
        if (match := pattern.fullmatch(entry)) and (ranks := rank_numbers(match["rank"])):
            return ranks[0], match["name"]
    return None


def rank_heading(heading: str) -> tuple[int, str] | None:
    """The rank that a heading names, and the rest of it, which tells its question."""
    # The end is enough, and a whole paragraph there would only cost time.
    text = _TOP.sub("1st choice", name_key(heading[-300:]))
    for pattern in _RANK_HEADINGS:
        if matches := list(pattern.finditer(text)):
            match = matches[-1]
            rest = f"{text[: match.start()]} {text[match.end() :]}"
            return _number(match), " ".join(rest.strip(" []:-_").split())
    return None


def _number(match: re.Match[str]) -> int:
    return int(match["digits"] or _ORDINALS[match["word"]])


@lru_cache(maxsize=4096)
def ranks_in(cell: str) -> tuple[int, ...] | None:
    """The ranks in a cell, which are none if it is one of the usual blanks."""
    return () if key_of(cell[:LONGEST_WORD]) in BLANKS else rank_numbers(cell)


def rank_numbers(cell: str) -> tuple[int, ...] | None:
    """The ranks that a cell gives: `2`, `2nd`, `2nd choice`, or several ticked."""
    if len(cell) > LONGEST_WORD:
        return None
    ranks = []
    for part in re.split(r", |; ?|\|", _TOP.sub("1st", name_key(cell))):
        if (number := whole(part)) is not None:
            ranks.append(number)
        elif match := _RANK_CELL.fullmatch(part):
            ranks.append(_number(match))
        elif match := _LABELLED_CELL.fullmatch(part):
            ranks.append(int(match[1] or match[2]))
        else:
            return None
    return tuple(ranks)


def announces_ranking(heading: str) -> bool:
    words = words_of(heading)
    return not RANKINGS.isdisjoint(words) or " ".join(words) in _ALSO_RANKINGS


def is_weight(heading: str) -> bool:
    words = [word for word in words_of(heading) if word not in ("number", "num", "no", "of")]
    if words in (["ballot"], ["voter"], ["vote"]):  # "Ballot no." numbers them
        return False
    return 0 < len(words) <= 2 and words[-1] in WEIGHTS and is_bookkeeping(heading)


def is_bookkeeping(heading: str) -> bool:
    """Whether a column is about the ballot or the voter, like an id, a time or a comment."""
    words = words_of(heading)
    if not words:
        return heading in ("", "#", "№")
    # As in "Valid (Y/N)", the first word may be enough.
    return words[0] in VALID or not _TELLING.isdisjoint(words) or _ORDINARY.issuperset(words)


def is_remark(cell: str) -> bool:
    """Whether this reads like an office's note rather than a name."""
    numbered = re.fullmatch(r"(?:page|ward|box|table|sheet) [0-9].*", cell, re.IGNORECASE)
    return bool(numbered) or ":" in cell or not REMARKS.isdisjoint(words_of(cell))


def names_nobody(cell: str) -> bool:
    return (key := key_of(cell)) in BLANKS or key in NO_VOTE or key in OVERVOTE_WORDS


def is_known(cell: str) -> bool:
    """Whether this looks like a heading of a ballot table."""
    if not cell or whole(cell) is not None or len(cell) > 2 * LONGEST_WORD:
        return False
    if name_key(cell) in RANKINGS | CHOICES:
        return True
    # Several headings run together, by the wrong separator, are none.
    return bool(rank_heading(cell) or is_bookkeeping(cell)) and not re.search(r"[;\t]|,\S", cell)
