"""The tools that we know by their own headings. Each has a sample in the tests' test_tools.py."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from counting.files.layouts.words import key_of


class Tool(NamedTuple):
    """All of these are patterns, matched with a whole heading or cell in lower case."""

    name: str
    signs: str  # Two such headings show that the tool wrote the file.
    own: str = ""  # Like the signs, these columns are never part of a ballot.
    doubtful: tuple[tuple[str, str], ...] = ()  # a heading, and its cells where a row may not count
    codes: str = ""  # what it writes for a name, unless told to export the wording
    wording_below: bool = False  # The header has codes, and the next row the questions.
    overvote: str = ""


_SUBMITTED = "(submitdate|date submitted|datum abgeschickt|date de soumission).*"
TOOLS = (
    Tool(
        "LimeSurvey",
        f"{_SUBMITTED}|(lastpage|last page|letzte seite|dernière page|startlanguage|start language"
        "|start-sprache|langue de départ).*",
        own="seed.*|startdate.*|ipaddr.*|refurl.*|interviewtime.*|zufallsgeneratorstartwert"
        "|tête de série|(total|group|question) time.*|grouptime.*",
        doubtful=((_SUBMITTED, "|n"),),
        codes="a[0-9]{1,2}",
    ),
    Tool(
        "Qualtrics",
        "startdate|enddate|recordeddate|responseid|distributionchannel|userlanguage|ipaddress",
        own="progress|duration.*|location.*|recipient.*|external.*|q_.*|.*_text|.*_do(_.*)?",
        doubtful=(
            ("finished", "false|0"),
            ("status|response type", "survey preview|survey test|spam|1|2|8|9|12|17"),
            ("distribution ?channel", "preview|test"),
            ("progress", "[0-9]{1,2}"),
        ),
        wording_below=True,
    ),
    Tool("SurveyMonkey", "respondent ?id|collector ?id", own="custom data.*|collector.*"),
    Tool("Microsoft Forms", "start time|completion time", own="(points|feedback) - .*"),
    Tool("Google Forms", "timestamp|email address|username", own="total score"),
    Tool("Nextcloud Forms", "user id|user display name|timestamp"),
    Tool("BetterVoting", "overvote_rank|has_duplicate_rank", overvote="overvote_rank"),
    Tool("ES&S", "cast vote record|ballot style"),
    Tool("RCTab", "contest id|tabulator id|batch id|record id", own="precinct portion"),
)


def fits(pattern: str, text: str) -> bool:
    return bool(pattern and re.fullmatch(pattern, key_of(text[:300])))


def tool_of(header: Sequence[str]) -> Tool:
    known = (tool for tool in TOOLS if sum(fits(tool.signs, cell) for cell in header) > 1)
    return next(known, Tool("", ""))
