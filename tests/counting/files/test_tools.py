"""Made-up exports under the headings that real tools write, and the faults that such files have."""

import pytest

from counting.files.layouts.tools import TOOLS, tool_of
from tests.counting.files.helpers import cast, choices, read, refusal, text_of, xlsx

RANKINGS = [["Ann Lee", "Bo", "Cy"], ["Cy", "Ann Lee"], ["Bo"], ["Bo", "Cy", "Ann Lee"], ["Cy"]]
NAMES = RANKINGS[0]
RIGHT = {">".join(ranking): 1 for ranking in RANKINGS}


def names(gap=""):
    return [ranking + [gap] * (3 - len(ranking)) for ranking in RANKINGS]


def ranks(gap=""):
    return [[r.index(name) + 1 if name in r else gap for name in NAMES] for r in RANKINGS]


def cells(write):
    return [[write(ranking)] for ranking in RANKINGS]


def around(pattern):
    return [pattern.format(name) for name in NAMES]


def table(header, rows, before=(), after=()):
    """`{}` in the cells before and after a ballot is its number."""
    return text_of(
        [header]
        + [
            [*(c.format(n) for c in before), *row, *(c.format(n) for c in after)]
            for n, row in enumerate(rows, 1)
        ]
    )


WHEN = "2026-03-01 09:0{}:00"
THREE = ["Rank 1", "Rank 2", "Rank 3"]
LIME = ["Response ID", "Date submitted", "Last page", "Start language", "Seed"]
QUALTRICS = "StartDate,Status,Progress,Finished,ResponseId,Q1_1,Q1_2,Q1_3,Q1_DO_1,Q1_DO_2\n"
WORDING = ["Start Date", "Response Type", "Progress", "Finished", "Response ID"]
WORDING += [*around("Your ballot - {}"), *around("Your ballot - Display Order - {}")[:2]]
SAMPLES = {
    "LimeSurvey": table(
        LIME + [f"List [{rank}]" for rank in THREE], names(), ["{}", WHEN, "1", "en", "7{}91"]
    ),
    "Qualtrics": QUALTRICS
    + table(WORDING, ranks(-99), [WHEN, "IP Address", "100", "True", "R_{}"], ["2", "1"]),
    "SurveyMonkey": "Respondent ID,Collector ID,Rank them,,\n"
    + table(["", "", *NAMES], ranks("N/A"), ["118000{}", "41"]),
    "Microsoft Forms": table(
        ["ID", "Start time", "Completion time", "Put them in order"],
        cells(lambda ranking: ";".join(ranking) + ";"),
        ["{}", WHEN, WHEN],
    ),
    "Google Forms": table(
        ["Timestamp", "Email Address", *around("List [{}]")], ranks(), [WHEN, "{}@example.org"]
    ),
    "Nextcloud Forms": table(
        ["User ID", "User display name", "Timestamp", *around("Rank them ({})")],
        ranks(),
        ["", "Anonymous user", WHEN],
    ),
    "BetterVoting": table(
        ["ballot_id", "precinct", *NAMES, "overvote_rank", "has_duplicate_rank"],
        ranks(0),
        ["b-{}", ""],
        ["", "TRUE"],
    ),
    "ES&S": table(
        ["Cast Vote Record", "Ballot Style", *(f"Mayor {n} Choice" for n in ("1st", "2nd", "3rd"))],
        names("undervote"),
        ["{}", "1"],
    ),
    "RCTab": table(["Contest Id", "Record Id", *THREE], names("skipped"), ["1", "{}"]),
}


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.name)
def test_each_tool_is_known_by_its_sample(tool):
    sample = SAMPLES[tool.name]
    assert tool_of(sample.partition("\n")[0].split(",")) is tool
    assert cast(read(sample)) == RIGHT


def numbered(pattern, joint):
    return cells(lambda r: joint.join(pattern.format(n, name) for n, name in enumerate(r, 1)))


WRAPS = ["Rank {}", "rank_{}", "Where do you put {} on our list?", "{} - Rank", "List: {}"]
WRAPS += ["List [{}] (optional)", "Give one rank to each - {}", "Your ballot for the list ({})"]
WRAPS += ["Your first choice gets 1, and only one choice per row: {}", "Your ballot paper - {}"]
READ = {
    **{wrap: table(["ID", *around(wrap)], ranks(), ["{}"]) for wrap in WRAPS},
    **{f"{gap} as a name": table(THREE, names(gap)) for gap in ("No opinion", "-99", "-99.0")},
    **{f"{gap} as a rank": table(NAMES, ranks(gap)) for gap in ("Keine Meinung", "-99", "None")},
    **{
        first: table([first, "2nd choice", "3rd choice"], names())
        for first in ("Top choice", "Your top pick", "Favourite", "Most preferred candidate")
    },
    "a rank in the question": table([f"One choice each - {rank}" for rank in THREE], names()),
    "quoted names": table(around('Please rank "{}" here'), ranks()),
    "ABIF": "".join(f"1:{'>'.join(row)}\n" for row in names("No opinion")),
    "codes alone": "Q1_1,Q1_2,Q1_3\n" + table(around("Order - {}"), ranks()),
    "codes above ranks": "ResponseId,Q1,Q2,Q3\n" + table(["Response ID", *THREE], names(), ["R{}"]),
    "codes of our own": "id,list_1,list_2,list_3\n" + table(["id", *NAMES], ranks(), ["{}"]),
    "a Python list": table(["id", "Answer"], cells(repr), ["{}"]),
    "a bare list": table(["id", "ranking"], cells(lambda r: f"[{', '.join(r)}]"), ["{}"]),
    "lists alone": table(["ranking"], cells(lambda r: repr(r).replace("'", '"'))),
    "lines": table(["id", "Your list"], cells("\n".join), ["{}"]),
    "lines alone": table(["Ranking"], numbered("{}: {}", "\n")),
    "numbered lines": table(["Time", "Your list"], numbered("{}. {}", "\r\n"), [WHEN]),
    "lines in a workbook": xlsx(V=[["Ranking"], *numbered("{}) {}", "\n")]),
    "numbers after names": table(["id", "Ranking"], numbered("{1}: {0}", "; "), ["{}"]),
}


@pytest.mark.parametrize("content", READ.values(), ids=READ)
def test_is_read_without_a_question(content):
    ballots = read(content)
    assert cast(ballots) == RIGHT
    assert list(ballots.candidates) == NAMES


def two_contests(pattern):
    header = [pattern.format("List", name) for name in NAMES]
    return table([*header, *(pattern.format("Chair", n) for n in "DE")], ranks(), after=["2", "1"])


LATE = ["9", "", "1", "en", "12", "Cy", "Bo", ""]
ASKED = [
    ("leave-out:Date-submitted:empty", SAMPLES["LimeSurvey"] + text_of([LATE])),
    ("leave-out:Date-submitted:n-a", SAMPLES["LimeSurvey"] + "9,N/A,1,en,12,Cy,,\n"),
    (
        "leave-out:submitdate:empty",
        table(["id", "submitdate", "lastpage", *THREE], names(), ["{}", WHEN, "1"]) + "9,,,Bo,,\n",
    ),
    (
        "leave-out:Fecha:empty",
        table(["ID", "Fecha", *THREE], names(), ["{}", WHEN]) + "9,,Bo,,\n",
    ),
    (
        "leave-out:Submitted-at:empty",
        table([*NAMES, "Submitted at"], ranks(), after=["0{}/03/2026"]) + "1,2,3,\n",
    ),
    (
        "leave-out:Finished:false",
        SAMPLES["Qualtrics"] + "2026-03-01 10:00:00,IP Address,50,False,R_9,1,2,3,1,2\n",
    ),
    (
        "leave-out:Response-Type:survey-preview",
        SAMPLES["Qualtrics"] + "2026-03-01 10:00:00,Survey Preview,100,True,R_9,1,2,3,1,2\n",
    ),
    ("leave-out:Date-submitted:empty", table([LIME[1], *THREE], names(), ["4610{}.5"]) + ",Bo,,\n"),
    ("gap:Brak-zdania", table(THREE, names("Brak zdania"))),
    ("gap:Brak-zdania", table(NAMES, ranks("Brak zdania"))),
    ("gap:Pass", table(["Ranking"], [[" > ".join(row)] for row in names("Pass")])),
    ("gap:99", table(NAMES, ranks(99))),
    ("gap:5", table(NAMES, ranks(-5))),
    ("next-rank:Ykkönen", table(["Ykkönen", *THREE[1:]], names())),
    ("split-names", table(["First choice"], cells(", ".join))),
    (
        "as-scores",
        table(
            around("Give each some points [{}]"), [[r and 4 - r for r in row] for row in ranks()]
        ),
    ),
    *(("candidates:List", two_contests(p)) for p in ("{}!!{}", "{} ({})", "{}: {}", "{}_{}")),
]


@pytest.mark.parametrize(("key", "content"), ASKED, ids=[key for key, _ in ASKED])
def test_is_asked_about_and_then_read(key, content):
    assert key in choices(content)
    assert cast(read(content, key)) == RIGHT


def test_one_answer_keeps_a_row_that_two_columns_doubt():
    sample = SAMPLES["Qualtrics"] + "2026-03-01 10:00:00,IP Address,50,False,R_9,1,2,3,1,2\n"
    assert read(sample, "keep:Finished:false").total == 6


@pytest.mark.parametrize(
    "content",
    [
        table(["Q1_1", "Q1_2", "Q1_3"], ranks()),
        table([f"G01Q01[SQ00{n}]" for n in "123"], ranks()),
        "id,submitdate,lastpage,Q[1],Q[2]\n1,1980-01-01,1,A1,A2\n2,1980-01-01,1,A2,A1\n",
    ],
)
def test_codes_are_not_counted_as_names_unasked(content):
    assert choices(content) == ["codes-are-names"]


def test_a_ballot_ends_at_the_overvote_that_a_column_reports():
    ballots = read(SAMPLES["BetterVoting"] + "b-9,,1,0,3,2,FALSE\n")
    assert cast(ballots) == RIGHT | {"Ann Lee": 1}


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("2: Ann Bo Cy\n1: Cy Ann\n3: Bo\n", "split-names"),
        ("Count,Ranking\n2,Ann Bo Cy\n1,Cy Ann\n3,Bo\n", "split-names"),
        ("Count,1st\n2,Ann Bo Cy\n1,Cy Ann\n3,Bo\n", "split-names"),
    ],
)
def test_names_with_only_spaces_between_them(content, key):
    assert "spaces" in refusal(content)
    first = choices(content)[0]
    assert cast(read(content, first, key)) == {"Ann>Bo>Cy": 2, "Cy>Ann": 1, "Bo": 3}


def test_a_ranking_typed_into_one_rank_is_asked_about():
    assert choices(table(THREE, [*names(), ["Cy > Bo", "Ann Lee", ""]])) == ["whole-names"]


@pytest.mark.parametrize("rows", ["Ann,Bo,Bo\nAnn,Bo,Bo\nBo,,", "Ann,Bo,Bo\nAnn,Bo,Bo\nAnn,Bo,Cy"])
def test_a_candidate_who_is_named_twice_is_no_filler(rows):
    assert cast(read(f"1st,2nd,3rd\n{rows}\n"))["Ann>Bo"] == 2


def test_a_filler_may_fill_a_blank_ballot():
    assert choices(table(THREE, [*names("Pass"), ["Pass"] * 3])) == ["name:Pass", "gap:Pass"]


def test_parties_and_shared_surnames_stay_in_the_names():
    for header in (
        ["Green - Ann", "Green - Bo", "Red - Cy"],
        ["A Lee (Red)", "B Lee (Red)", "C (Red)"],
    ):
        assert list(read(table(header, ranks())).candidates) == header


def test_gap_and_ignore_overrule_without_a_question():
    assert read(table(THREE, names()), "gap:Bo").candidates == ("Ann Lee", "Cy")
    assert read(table(THREE, names()), "gap:Ann Lee").candidates == ("Bo", "Cy")
    assert cast(read(table(THREE, names()), "ignore:Rank-2"))["Ann Lee>Cy"] == 1
    assert cast(read(table(NAMES, ranks()), "gap:3"))["Ann Lee>Bo"] == 1
    assert read(SAMPLES["Google Forms"], "ignore:Bo").candidates == ("Ann Lee", "Cy")
    assert read(table([*THREE, "Count"], names(), after=["7"]), "ignore:Count").total == 5
    assert read(table([*NAMES, "Count"], ranks(), after=["7"]), "ignore:Count").total == 5
    assert read(table([*THREE, "Valid"], names(), after=["no"]), "ignore:Valid").total == 5
    assert "No opinion" in read(READ["No opinion as a name"], "name:No-opinion").candidates


def test_a_ballot_above_fillers_is_no_header():
    ballots = read("Ranking\nAnn;Bo;No opinion;\nBo;No opinion;No opinion;\n", "no-header")
    assert cast(ballots) == {"Ann>Bo": 1, "Bo": 1}
