"""Postal addresses, laid out from the other columns of the members' file."""

import re
from collections.abc import Mapping, Sequence

from listbuilder.party.members.identity import fold
from listbuilder.party.members.models import Member
from listbuilder.setup.rolls.models import RollEntry

_COLUMN = re.compile(r"\{([^{}]+)\}")
_STREET = "(?:street|strasse|str|straat|rue|calle|address|adresse|adres|anschrift|direccion)"
_KINDS = {
    "street": f"(?:postal|home|mailing)?{_STREET}(?:address|naam|(?:und)?haus.*)?(?:line)?1?",
    "house": "(?:house|haus|huis)(?:number|nummer|no|nr)",
    "more": f"{_STREET}(?:line)?[23]|adresszusatz|complement.*",
    "postcode": "post(?:al)?code|zip(?:code)?|plz|postleitzahl|cp|cod(?:e|igo)postal",
    "town": "town|city|ort|wohnort|stadt|(?:woon)?plaats|ville|commune|ciudad|localidad|poblacion",
    "country": "country|land|pays|pais",
}


def columns_of(entries: Sequence[RollEntry]) -> dict[str, Mapping[str, str]]:
    """By member number, from the latest import, so that a member who has moved is reached."""
    members = Member.objects.current().filter(number__in=[entry.number for entry in entries])
    return dict(members.values_list("number", "other"))


def guess_layout(headings: Sequence[str]) -> str:
    def found(kind: str) -> list[str]:
        fits = (h for h in headings if re.fullmatch(_KINDS[kind], re.sub(r"[\W_]", "", fold(h))))
        return [f"{{{heading}}}" for heading in fits]

    town, postcode, street, house = map(found, ("town", "postcode", "street", "house"))
    if any(re.search("town|city", fold(heading)) for heading in town):
        lines = [house + street, *([more] for more in found("more")), town, postcode]
    else:
        lines = [street + house, *([more] for more in found("more")), postcode + town]
    return "\n".join(" ".join(line) for line in [*lines, found("country")] if line)


def used_columns(layout: str) -> list[str]:
    return list(dict.fromkeys(_COLUMN.findall(layout)))


def address_lines(layout: str, columns: Mapping[str, str]) -> list[str]:
    filled = _COLUMN.sub(lambda column: columns.get(column[1], ""), layout)
    return [line.strip() for line in filled.splitlines() if line.strip(" ,")]
