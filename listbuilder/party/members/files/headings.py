"""Guesses what each column holds from the words of its heading, in five languages."""

import re
from collections.abc import Sequence
from enum import StrEnum

from listbuilder.party.members.files.systems import SYSTEMS
from listbuilder.party.members.identity import fold


class Field(StrEnum):
    NUMBER = "number"
    NAME = "name"
    FIRST_NAME = "first_name"
    INFIX = "infix"  # the Dutch "van der"
    LAST_NAME = "last_name"
    SECOND_LAST_NAME = "second_last_name"
    EMAIL = "email"
    SECOND_EMAIL = "second_email"  # for members who have no first
    THIRD_EMAIL = "third_email"
    REGION = "region"
    JOINED = "joined"
    LANGUAGE = "language"


NAME_PARTS = (Field.NAME, Field.FIRST_NAME, Field.INFIX, Field.LAST_NAME, Field.SECOND_LAST_NAME)
EMAILS = (Field.EMAIL, Field.SECOND_EMAIL, Field.THIRD_EMAIL)

_SMALL_WORD = re.compile("of|the|s|your|des|der|van|het|de|d|du|l|la|le|del|el")
_MEMBER = (
    "(?:party|partei)?(?:members?(?:hip)?|mitgl(?:ied(?:s|er|es|schafts)?)?|lid(?:maatschaps?)?|leden"
    "|relatie|adherente?|adhesion|membre|soci[oa]|afiliad[oa]|afiliacion|militante?|miembro)"
)
_NUMBER = "(?:number|nummer|numero|num|nro|nr|no|n|id|identifiant|code|codigo|ref(?:erence)?|#)"
_CARD = "(?:card|ausweis|pas|carte|carnet?)"
_EMAIL = "(?:e?mail|courriel|mel|correo(?:e|electronico)?|epost|electroni(?:que|c[oa]))"
_ADDRESS = "(?:address|adresse|adres|direccion|addr)"
_PERSON = (
    "(?:contacto?|kontakt|person(?:en|ne|a)?|persoons?|voter|user|registrati(?:on|e)"
    "|supporter|constituent|individual|activist|crm)"
)
_PLAIN_NAME = "names?|naam|nom|nombres?"

# For each field, patterns for a heading's words run together. An earlier one is a better match.
_PATTERNS = {
    Field.NUMBER: [
        f"{_MEMBER}{_CARD}?{_NUMBER}|{_NUMBER}{_CARD}?{_MEMBER}|matricule",
        f"{_CARD}{_NUMBER}|{_NUMBER}{_CARD}|{_PERSON}{_NUMBER}|{_NUMBER}{_PERSON}",
        "id|identifiant|(?:record|unique)id",
        _NUMBER,
        "uuid",  # all that Action Network has, but worse than any number that people know
    ],
    Field.NAME: [
        "(?:full|display|complete)name|(?:vollstandiger|voller)name|(?:volledige|hele)naam"
        "|nomcomplet|nombrecompleto|nom(?:et)?prenom|prenom(?:et)?nom|nombrey?apellidos?"
        "|apellidosy?nombre|vor(?:name)?(?:und)?(?:nach|zu)?name(?<!vorname)|(?:nach)?namevorname"
        "|voor(?:naam)?(?:en)?achternaam|first(?:name)?(?:and)?(?:last|sur)name",
        _PLAIN_NAME,
        "(?:contact|voter|person|legal)name",
    ],
    Field.FIRST_NAME: [
        "(?:first|given|fore|christian)names?|vornamen?|voorna(?:am|men)|prenoms?|nombrepila|name(?:first|given)",
        "first|fname|rufname|roepnaam|(?:preferred|legal)firstname|prenomusuel",
        "voorletters",
    ],
    Field.INFIX: ["tussenvoegsels?|tussenv|voorvoegsels?|namensvorsatz"],
    Field.LAST_NAME: [
        "(?:last|family|sur)name|(?:nach|familien|zu)name|(?:achter|familie)naam"
        "|name(?:last|family)"
        "|nom(?:famille|usage)|(?:primer|1er)?apellidos?(?:1|paterno)?",
        "last|lname|legal(?:last|sur)name|nomnaissance",
        "secondname",
    ],
    Field.SECOND_LAST_NAME: ["(?:segundo|2o?)apellido|apellido(?:2|materno)"],
    Field.EMAIL: [
        f"(?:primary|main|haupt)?{_ADDRESS}?{_EMAIL}{_ADDRESS}?(?:1|principale?)?",
        "courrierelectronique|elektronischepost",
    ],
    Field.REGION: [
        "(?:region|regio|gebiet)(?:name)?",
        "(?:branch|constituency|chapter|(?:kreis|landes|bezirks|orts)verband|ortsverein|ortsgruppe"
        "|gliederung|wahlkreis|afdeling|federation|section|agrupacion|federacion|seccion)(?:name|locale?)?",
        "district|area|bezirk|bundesland|provincie|province|provincia|departement|circonscription"
        "|comunidad(?:autonoma)?|state(?:or)?province|provincestate",
    ],
    Field.JOINED: [
        "(?:date)?(?:join(?:ed|ing)?)(?:date|on|at)?|since"
        "|(?:eintritt|beitritt)s?(?:datum)?|(?:eingetreten|beigetreten)(?:am)?|seit"
        "|sinds|(?:inschrijf|ingangs|aanmeld)datum|datuminschrijving"
        "|(?:date)?(?:adhesion|inscription)|dateentree|depuis"
        "|(?:fecha)?(?:alta|ingreso|afiliacion)|desde",
        "startdate",  # which may be that of the latest renewal
    ],
    Field.LANGUAGE: [
        "(?:preferred|contact|mail|correspondence|bevorzugte|korrespondenz|voorkeurs?|correspondentie)?"
        "(?:language|sprache|taal|langue|idioma|lengua|(?:dewis)?iaith)"
        "(?:code|preference|voorkeur|preferee|correspondance|communication|preferid[oa])?",
        "lang|locale",
    ],
}
_MEMBER_WORD = re.compile(f"^{_MEMBER}|{_MEMBER}$")
_NUMBER_WORDS = re.compile(rf"\b(?:{_MEMBER} ?{_NUMBER}|{_NUMBER} {_MEMBER})\b")
_FORMER = re.compile(r"\b(?:old|former|previous|legacy|alte?|oude?|ancien(?:ne)?|antigu[oa])\b")
_NAME_PART = re.compile(r"[(\[](first|given|last|family)[)\]]", re.IGNORECASE)
_EMAIL_WORD = re.compile(rf"email|\b(?:{_EMAIL}{_ADDRESS}?|{_ADDRESS}|contacto?|kontakt)\b")
# What may stand beside "e-mail" if the address is the member's own, not a parent's or a branch's.
_OWN_EMAIL = re.compile(
    rf"(?:alt )?(?:(?:{_EMAIL}|{_ADDRESS}|{_MEMBER}|e|[0-9]|2nd|3rd|home|work|main|other|billing"
    "|primary|second(?:ary|aire)?|third|personal|private?|business|office|preferred|additional"
    "|alternat(?:e|ive?|ief|iv[oa])|backup|zweite|weitere|dienstlich|geschaftlich|geschaeftlich"
    "|beruflich|arbeit|prive|werk|zakelijk|tweede|personnel(?:le)?|professionnel(?:le)?|perso|pro"
    "|principale?|autre|trabajo|secundario|segundo|otro) ?)++"
)
_STREET = re.compile(
    f"(?:home|mailing|postal)?(?:street|road|strasse|str|straat|rue|voie|calle|via|{_ADDRESS}"
    "|anschrift|domicilio)(?:name|naam)?"
)
_HOUSE_NUMBER = re.compile(f"(?:house|haus|huis|street){_NUMBER}")


def _words(heading: str) -> str:
    # German offices write both ä and ae. What stands in brackets only qualifies the heading.
    heading = _NAME_PART.sub(r" \1", heading[:200])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[(\[].*[)\]]", " ", heading)
    words = re.findall(r"[^\W_]+|#", fold(spaced).replace("staendig", "standig"))
    return " ".join(word for word in words if not _SMALL_WORD.fullmatch(word))


_OF_SYSTEMS = {
    (Field(field), _words(heading).replace(" ", ""))
    for fields in SYSTEMS.values()
    for field, headings in fields.items()
    for heading in headings
}


def _rank(field: Field, heading: str) -> int | None:
    words = _words(heading)
    whole = words.replace(" ", "")
    forms = [whole]
    if field is not Field.NUMBER:  # Run together, "member since" would lose "members".
        apart = (word for word in words.split() if not re.fullmatch(_MEMBER, word))
        forms += [_MEMBER_WORD.sub("", whole), "".join(apart), whole.removeprefix("member")]
    for rank, pattern in enumerate(_PATTERNS.get(field, [])):
        if any(re.fullmatch(pattern, form) for form in forms):
            return 2 * rank
    if (field, whole) in _OF_SYSTEMS:
        return 5  # after a plain "ID" or "Province", and before a bare "No."
    if field is Field.NUMBER and _NUMBER_WORDS.search(words):
        return 2 * len(_PATTERNS[field]) if _FORMER.search(words) else 1
    return None


def _is_former(heading: str) -> bool:
    return bool(_FORMER.search(fold(heading[:200]).replace("_", " ")))


def is_known(heading: str) -> bool:
    return any(_rank(field, heading) is not None for field in Field)


def fields_named(headings: Sequence[str]) -> set[Field]:
    return {field for field in Field if any(_rank(field, text) is not None for text in headings)}


def guess(headings: Sequence[str], sample: Sequence[Sequence[str]]) -> dict[Field, int]:
    """The column of each field that was found. The rows in `sample` are as wide as the header."""
    columns: dict[Field, int] = {}
    for field in Field:
        ranks = ((_rank(field, heading), at) for at, heading in enumerate(headings))
        found = [
            (_is_former(headings[at]), not any(row[at] for row in sample), rank, at)
            for rank, at in ranks
            if rank is not None and not _is_house_number(at, headings, sample)
        ]
        if found:
            columns[field] = min(found)[-1]
    _settle_member(columns, headings, sample)
    _settle_email(columns, headings, sample)
    _add_further_emails(columns, headings, sample)
    _settle_names(columns, headings, sample)
    return columns


def _is_house_number(at: int, headings: Sequence[str], sample: Sequence[Sequence[str]]) -> bool:
    """A bare "No." beside a street whose cells have no numbers of their own."""
    if at == 0 or not re.fullmatch(f"(?!id){_NUMBER}", _words(headings[at])):
        return False
    words = [_words(heading).replace(" ", "") for heading in headings]
    if any(map(_HOUSE_NUMBER.fullmatch, words)):
        return False
    return any(
        2 * sum(bool(re.search("[0-9@]", row[beside])) for row in sample) < len(sample)
        for beside in (at - 1, at + 1)
        if beside < len(words) and _STREET.fullmatch(words[beside])
    )


def _settle_member(
    columns: dict[Field, int], headings: Sequence[str], sample: Sequence[Sequence[str]]
) -> None:
    """A column headed just "Member" may hold numbers, names, or yes and no."""
    for at, heading in enumerate(headings):
        if at in columns.values() or not re.fullmatch(_MEMBER, _words(heading)):
            continue
        cells = [row[at] for row in sample if row[at]]
        if 2 * len(set(cells)) <= len(cells) + 1:
            continue
        if 2 * sum(any(map(str.isdigit, cell)) for cell in cells) > len(cells):
            columns.setdefault(Field.NUMBER, at)
        elif Field.LAST_NAME not in columns and 2 * sum(" " in c for c in cells) > len(cells):
            columns.setdefault(Field.NAME, at)


def _settle_email(
    columns: dict[Field, int], headings: Sequence[str], sample: Sequence[Sequence[str]]
) -> None:
    """The cells decide between "Mail address" and "Address", or "E-mail 2" and "E-mail opt-in"."""
    likely = [at for at, heading in enumerate(headings) if _EMAIL_WORD.search(_words(heading))]
    named = columns.get(Field.EMAIL)
    current = [at for at in likely if not _is_former(headings[at])]
    if any("@" in row[at] for at in current for row in sample):
        likely, named = current, named if named in current else None
    addresses = {at: sum("@" in row[at] for row in sample) for at in likely}
    if named is not None and any("@" in row[named] for row in sample):
        return
    own = (at for at in likely if addresses[at] and _is_own_email(headings[at]))
    best = next(own, max(addresses, key=addresses.__getitem__, default=None))
    if best is not None and 2 * addresses[best] > sum(bool(row[best]) for row in sample):
        columns[Field.EMAIL] = best
    elif named is not None and _words(headings[named]) in ("mail address", "correo"):
        del columns[Field.EMAIL]


def _is_own_email(heading: str) -> bool:
    words = _words(re.sub(r"[()\[\]]", " ", heading[:200]))
    return bool(re.search(_EMAIL, words) and _OWN_EMAIL.fullmatch(words))


def _add_further_emails(
    columns: dict[Field, int], headings: Sequence[str], sample: Sequence[Sequence[str]]
) -> None:
    """Columns such as "Work e-mail" or "email2". Those that fill a gap in the first come first."""
    if (first := columns.get(Field.EMAIL)) is None:
        return
    further = [
        at
        for at, heading in enumerate(headings)
        if at not in columns.values()
        and _is_own_email(heading)
        and (any("@" in row[at] for row in sample) or not any(row[at] for row in sample))
    ]
    further.sort(key=lambda at: not any(row[at] and not row[first] for row in sample))
    columns.update(zip(EMAILS[1:], further, strict=False))


def _settle_names(
    columns: dict[Field, int], headings: Sequence[str], sample: Sequence[Sequence[str]]
) -> None:
    """Beside "Prénom", "Nom" is the last name; beside "Apellidos", "Nombre" is the first."""
    if Field.NAME not in columns:
        return
    name = columns[Field.NAME]
    parts = [field for field in (Field.FIRST_NAME, Field.LAST_NAME) if field in columns]
    if parts and _rank(Field.NAME, headings[name]):
        pairs = [(row[columns[parts[0]]], row[name]) for row in sample if row[name]]
        holds_part = sum(bool(part) and part != whole and part in whole for part, whole in pairs)
        if len(parts) == 2 or 2 * holds_part <= len(pairs):
            del columns[Field.NAME]
            columns.setdefault(Field.FIRST_NAME, name)
            columns.setdefault(Field.LAST_NAME, name)
            return
    for field in (Field.FIRST_NAME, Field.INFIX, Field.LAST_NAME, Field.SECOND_LAST_NAME):
        columns.pop(field, None)
