"""Invented files in the shapes that forms, voting machines and people give them."""

import pytest

from tests.counting.files.helpers import cast, choices, ods, read, refusal, xlsx

# Every file here holds these three ballots.
RIGHT = {"Ann>Bo>Cy": 1, "Cy>Ann": 1, "Bo>Cy>Ann": 1}
BY_RANK = ["Ann,Bo,Cy", "Cy,Ann,", "Bo,Cy,Ann"]
BY_CANDIDATE = ["1,2,3", "2,,1", "3,1,2"]


def table(header, rows, before="", after=""):
    lines = [before.format(n=n) + row + after.format(n=n) for n, row in enumerate(rows, 1)]
    return "\n".join([header, *lines, ""] if header else [*lines, ""])


EXPORTS = {
    "Google Forms, ranks as rows": table(
        "Timestamp,Email Address,Rank them [First choice],Rank them [Second choice],"
        "Rank them [Third choice],Anything else?",
        BY_RANK,
        "2026/03/01 9:0{n}:00 am GMT,v{n}@example.org,",
        ',"Good luck; well run"',
    ),
    "Google Forms, candidates as rows": table(
        "Timestamp,Your first choice is 1 [Ann],Your first choice is 1 [Bo],"
        "Your first choice is 1 [Cy],How was it?",
        ["1st choice,2nd choice,3rd choice", "2nd choice,,1st choice", "Third,First,Second"],
        "01/03/2026 09:0{n},",
        ",{n}",
    ),
    "Google Forms, a question per rank": table(
        "Timestamp,Who is your first choice?,And your 2nd choice?,Third preference (optional)",
        BY_RANK,
        "1/3/2026,",
    ),
    "Microsoft Forms": table(
        "ID,Start time,Completion time,Email,Name,Put the candidates in order",
        ["Ann;Bo;Cy;", "Cy;Ann;", "Bo;Cy;Ann;"],
        "{n},3/1/26 9:00:00,3/1/26 9:01:00,anonymous,,",
    ),
    "Microsoft Forms, one column": "Question\nAnn;Bo;Cy;\nCy;Ann;\nBo;Cy;Ann;\n",
    "LimeSurvey": table(
        "id,submitdate,lastpage,startlanguage,seed,Q1[1],Q1[2],Q1[3]",
        BY_RANK,
        "{n},1980-01-01 00:00:00,1,en,77{n}091,",
    ),
    "SurveyMonkey": table(
        "Respondent ID,Collector ID,Start Date,IP Address,Custom Data 1,Rank them,,,Comments\n"
        ",,,,,Ann,Bo,Cy,Open-Ended Response",
        BY_CANDIDATE,
        "1180000{n},4100,03/01/2026,,,",
        ",",
    ),
    "Qualtrics": table(
        "StartDate,Progress,Finished,Q1_1,Q1_2,Q1_3\n"
        "Start Date,Progress,Finished,Put in order - Ann,Put in order - Bo,Put in order - Cy\n"
        '"{""ImportId"":""startDate""}",a,b,c,d,e',
        BY_CANDIDATE,
        "2026-03-01,100,1,",
    ),
    "ES&S": table(
        "Cast Vote Record,Precinct,Ballot Style,Chair 1st Choice Ward 2,Chair 2nd Choice Ward 2,"
        "Chair 3rd Choice Ward 2",
        ["Ann,Bo,Cy", "Cy,undervote,Ann", "Bo,Cy,Ann"],
        "{n},4,1,",
    ),
    "RCTab": table(
        "Contest Id,Tabulator Id,Batch Id,Record Id,Precinct,Rank 1,Rank 2,Rank 3",
        ["Ann,Bo,Cy", "Cy,Ann,skipped", "Bo,Cy,Ann"],
        "1,2,1,{n},3,",
    ),
    "German": table("Nr.,1. Wahl,2. Wahl,3. Wahl", BY_RANK, "{n},").replace(",", ";"),
    "ranks out of order": "3rd,1st,2nd\nCy,Ann,Bo\n,Cy,Ann\nAnn,Bo,Cy\n",
    "ids that look like ranks": table("Voter,Ann,Bo,Cy,Ward", BY_CANDIDATE, "{n},", ",2"),
    "an unnamed index": table(",Ann,Bo,Cy", BY_CANDIDATE, "{n},"),
    "floats from a data tool": "Ann,Bo,Cy\n1.0,2.0,3.0\n2.0,,1.0\n3.0,1.0,2.0\n",
    "scientific notation": "Ann,Bo,Cy\n1E+00,2,3\n2.00E+00,,1\n3E+00,1,2\n",
    "scot-elex with every cell quoted": '"3","1",""\n"1","1","2","3"\n"1","3","1",""\n'
    '"1","2","3","1"\n"Candidate 1","Ann",""\n"Candidate 2","Bo"\n"Candidate 3","Cy"\n"T",""\n',
    "0 for unranked": "Ann,Bo,Cy\n1,2,3\n2,0,1\n3,1,2\n",
    "a comment column": table("Ann,Bo,Cy,Anything to add", BY_CANDIDATE, after=",thanks {n}"),
    "an empty comment column": table("Ann,Bo,Cy,Remarks", BY_CANDIDATE, after=","),
    "titles": table('"List vote, 2026"\nExported:,3 March\n,,\nAnn,Bo,Cy', BY_CANDIDATE),
    "a title that names a rank": table("First choice wins\nRank 1,Rank 2,Rank 3", BY_RANK),
    "sep line": table("sep=;\nAnn,Bo,Cy", BY_CANDIDATE).replace(",", ";"),
    "totals": table("Paper,Ann,Bo,Cy", BY_CANDIDATE, "{n},") + "Total,3,2,3\n",
    "totals of weights": table("1st,2nd,3rd,Count", BY_RANK, after=",1") + "TOTAL,,,3\n",
    "a closing remark": table("1st,2nd,3rd", BY_RANK) + "\nExported on 3 March\n",
    "two files joined": "\ufeff1st,2nd,3rd\nAnn,Bo,Cy\n\ufeff1st,2nd,3rd\nCy,Ann\nBo,Cy,Ann\n",
    "typed carelessly": "RANK 1 , rank  2,Rank 3\n Ann , BO,cy\nCy,ann\nBo,\xa0Cy,Ann\n",
    "no header": "Cy,Ann\nAnn,Bo,Cy\nBo,Cy,Ann\n",
    "no header, numbered": table("", BY_RANK, "{n},"),
    "no header, with arrows": "Ann > Bo > Cy\nCy > Ann\nBo > Cy > Ann\n",
    "rows in any order": "Voter,Candidate,Rank\na,Cy,3\nb,Ann,2\nc,Bo,1\na,Ann,1\nb,Cy,1\n"
    "c,Ann,3\na,Bo,2\nc,Cy,2\nb,Bo,\n",
    "ids that start again in each precinct": "precinct,ballot,rank,choice\n1,1,1,Ann\n1,1,2,Bo\n"
    "1,1,3,Cy\n2,1,1,Cy\n2,1,2,Ann\n2,2,1,Bo\n2,2,2,Cy\n2,2,3,Ann\n",
    "OpaVote": "# made up\n3 1 # seats\n(a 1) 1 1 2 3 0\n(b) 1 3 - 1 0 # late\n1 2 3 1 0\n0 # end\n"
    '"Ann" # chair\n"Bo"\n"Cy"\n"Title"\n',
    "BLT through Excel": '"3 1";\n"1 1 2 3 0";\n"1 3 1 0";\n"1 2 3 1 0";\n0;\n"""Ann""";\n'
    '"""Bo""";\n"""Cy""";\n"""Title""";\n',
    "BLT in cells": "3,1,,,\n1,1,2,3,0\n1,3,1,0,\n1,2,3,1,0\n0,,,,\nAnn,,,,\nBo,,,,\nCy\nT\n",
    "BLT in a workbook": xlsx(
        Votes=[
            [3, 1],
            [1, 1, 2, 3, 0],
            [1, 3, 1, 0],
            [1, 2, 3, 1, 0],
            [0],
            ["Ann"],
            ["Bo"],
            ["Cy"],
            ["T"],
        ]
    ),
    "BLT below a title": "List vote\n\n3 1\n1 1 2 3 0\n1 3 1 0\n1 2 3 1 0\n0\nAnn\nBo\nCy\nT\n",
    "an unnamed index and one cell": "\tRanking\n1\tAnn;Bo;Cy;\n2\tCy;Ann;\n3\tBo;Cy;Ann;\n",
    "a title like ABIF": table("2026: List vote\nAnn,Bo,Cy", BY_CANDIDATE),
    "ABIF, undeclared": '1:Ann>[Bo]>Cy # a comment\n1: cy > Ann\n1:Bo>Cy>"Ann"\n',
    "ABIF with scores": "1:Ann/5>Bo/3>Cy/1\n1:Ann/2,Cy/4\n1:Cy/3, Ann/0, Bo/10\n",
}


@pytest.mark.parametrize("content", EXPORTS.values(), ids=EXPORTS)
def test_is_read_without_a_question(content):
    ballots = read(content)

    assert cast(ballots) == RIGHT
    assert ballots.candidates == ("Ann", "Bo", "Cy")


QUESTIONS = {
    "ranks:chair": table(
        "Chair [1st],Chair [2nd],Chair [3rd],Board [1st],Board [2nd]", BY_RANK, after=",Di,Ed"
    ),
    "ranking:Order": table("Order,Ann,Bo", ["Ann;Bo;Cy", "Cy;Ann", "Bo;Cy;Ann"], after=",1,2"),
    "candidates:Chair": table(
        "Chair - Ann,Chair - Bo,Chair - Cy,Board - Di,Board - Ed", BY_CANDIDATE, after=",1,2"
    ),
    "header": table("Ykkönen,Kakkonen,Kolmonen", BY_RANK),
    "next-rank:Rnak-3": table("Rank 1,Rank 2,Rnak 3", BY_RANK),
    "no-weights": table("Rank 1,Rank 2,Rank 3,Äänet", BY_RANK, after=",1{n}").replace("12", "7"),
    "ignore:Lippu": table("Lippu,Ann,Bo,Cy", BY_CANDIDATE, "{n},"),
    "zero:first": "Ann,Bo,Cy\n0,1,2\n1,,0\n2,0,1\n",
    "last-row:remark": table("Ann,Bo,Cy", BY_CANDIDATE) + "6,3,6\n",
    "no-title": '3 1\n1 1 2 3 0\n1 3 1 0\n1 2 3 1 0\n0\n"Ann"\n"Bo"\n"Cy"\n',
    "remarks": "3 1\n1 1 2 3 0\n1 3 1 0\n1 2 3 1 0\n0\nAnn\nBo\nCy\n2026 list\nTyped twice\n",
    "complete": "1st,2nd,3rd\nAnn,Bo,Cy\nBo,Cy,Ann\nCy,Ann",
    "undeclared": "=Ann:[Ann]\n=Bo:[Bo]\n1:Ann>Bo>Cy\n1:Cy>Ann\n1:Bo>Cy>Ann\n",
    "contest:List": "contest,ballot,rank,choice\nChair,1,1,Di\nList,1,1,Ann\nList,1,2,Bo\n"
    "List,1,3,Cy\nList,2,1,Cy\nList,2,2,Ann\nList,3,1,Bo\nList,3,2,Cy\nList,3,3,Ann\n",
}


@pytest.mark.parametrize(("key", "content"), QUESTIONS.items(), ids=QUESTIONS)
def test_is_asked_about_and_then_read(key, content):
    assert key in choices(content)
    assert cast(read(content, key)) == RIGHT


def test_bare_numbers_have_two_readings():
    text = "2,3,1\n2,3,1\n1,2,3\n"

    assert choices(text) == ["numbers-are-candidates", "numbers-are-ranks"]
    assert cast(read(text, "numbers-are-candidates"))["2>3>1"] == 2
    assert cast(read(text, "numbers-are-ranks"))["Candidate 3>Candidate 1>Candidate 2"] == 2
    assert choices("id,1,2,3\n1,2,3,1\n2,1,2,3\n") == ["ranks", "candidates"]


@pytest.mark.parametrize("name", ["Ward", "Page", "Count"])
def test_a_candidate_whose_name_is_a_common_heading(name):
    text = table(f"Ann,Bo,{name}", BY_CANDIDATE)

    assert choices(text) == [f"candidate:{name}", f"ignore:{name}"]
    assert cast(read(text, f"candidate:{name}"))[f"{name}>Ann"] == 1


@pytest.mark.parametrize("name", ["Page Ward", "Id Smith", "Max Mail", "First Choice Party", "No"])
def test_a_candidate_is_never_dropped_in_silence(name):
    text = table(f"Ann,{name},Cy", BY_CANDIDATE)
    key = next(key for key in choices(text) if key.startswith("candidate"))

    assert read(text, key).candidates == ("Ann", name, "Cy")


@pytest.mark.parametrize(
    "text",
    [
        "Ann,Bo,Cy\n1,1,\n1,,1\n,1,1\n1,,\n",
        "Ann,Bo,Cy\n" + "10,7,0\n3,10,5\n8,8,2\n" * 2,
        ",Uma,Vic,Wes,Xia\nAnn,1,1,2,3\nBo,2,3,1,1\nCy,3,2,3,2\n",
    ],
    ids=["ticks", "scores", "a column per voter"],
)
def test_numbers_that_are_no_ranks_are_questioned(text):
    assert "do not look like ranks" in refusal(text)


@pytest.mark.parametrize("workbook", [xlsx, ods])
def test_sheets(workbook):
    north, south = [["1st", "2nd"], ["Bo", "Ann"]], [["Ann", "Bo"], [1, 2], [1, ""]]
    notes = [["Typed in on Monday"]]

    one = workbook(Empty=[], Notes=notes, Old=south, North=north, hidden=["Old"])
    both = workbook(North=north, South=south)

    assert cast(read(one)) == {"Bo>Ann": 1}
    assert "The sheet “Notes” was not read." in read(one).notes
    assert choices(both) == ["sheet:North", "sheet:South", "all-sheets"]
    assert read(both, "sheet:South").total == 2
    assert cast(read(both, "all-sheets")) == {"Bo>Ann": 1, "Ann>Bo": 1, "Ann": 1}


@pytest.mark.parametrize(
    "entry",
    [
        '"{name}" "{party}"',
        '"{name} ""{party}"""',
        '"""{name}"" ""{party}"""',
        '"{party} ""{name}"" "',
        '{name} "{party}"',
        '"{name}","{party}"',
        "{name}",
    ],
)
def test_parties_beside_blt_names(entry):
    people = {"John LIND": "SNP", "Ann McNAB": "Scottish Green Party", "Bo O'NEIL": "Independent"}
    names = "\n".join(entry.format(name=name, party=party) for name, party in people.items())

    ballots = read(f"3 1\n1 1 0\n0\n{names}\n12 Leith Walk\n")

    assert (ballots.candidates, ballots.title) == (tuple(people), "12 Leith Walk")


@pytest.mark.parametrize("name", ['Robin "Red" Tull', "#1 Fan", '"Red" Tull', 'Six 6" Tall', "0"])
def test_no_blt_is_refused_over_a_name(name):
    for form in (name, f'"{name}"'):
        assert read(f'2 1\n1 1 0\n0\n{form}\n"Bo"\n"Title"\n').candidates == (name, "Bo")


def test_spellings_are_merged_and_near_names_reported():
    ballots = read("1st,2nd\nAda  Lenz,Jon Orr\nADA LENZ,John Orr\nList 1,\nList 2,\n")

    assert ballots.candidates == ("Ada Lenz", "John Orr", "Jon Orr", "List 1", "List 2")
    assert [note.split(".")[0] for note in ballots.notes] == [
        "Read as candidates, though only ever alone in a row: “List 1”, “List 2”",
        "“Ada Lenz” is also spelled “ADA LENZ”",
        "“John Orr” and “Jon Orr” nearly match, but count as two candidates",
    ]


def test_a_voter_who_appears_twice_is_reported_without_their_address():
    ballots = read("E-mail,1st\na@example.org,Ann\nb@example.org,Bo\nA@example.org,Bo\n")

    assert ballots.total == 3
    assert "Lines 2 and 4 have the same “E-mail”. Every row was counted." in ballots.notes


def test_a_blank_first_ballot_is_not_taken_for_a_title():
    assert cast(read(",Ranking\n1,\n2,Bo;Ann;\n3,Ann;\n")) == {"": 1, "Bo>Ann": 1, "Ann": 1}


def test_a_last_ballot_for_a_write_in_is_no_remark():
    assert cast(read("1st,2nd\n7,9\n9,7\nWrite-in,\n"))["Write-in"] == 1


def test_a_sum_of_weights_is_not_taken_for_blank_ballots():
    assert read("1st,Count\nAnn,3\nBo,4\n,7\n", "last-row:remark").total == 7
    assert "last-row:remark" in choices("Ann,Bo,Count\n1,2,3\n2,1,4\n,,7\n")


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("1st,Ballots cast\nAnn,4\nAnn,3\nBo,2\n", ["weight:Ballots-cast"]),
        ("1st,Äänet\nAnn,1\nAnn,1\nBo,7\n", ["weight:Äänet"]),
        ("Ann,Bo,Äänet\n1,2,5\n2,1,4\n", ["ignore:Äänet", "weight:Äänet"]),
        ("2,Ann,Bo\n7,Bo,Ann\n", ["weight:column-1"]),
    ],
)
def test_weights_under_a_strange_heading_are_asked_about(text, answers):
    for given, key in enumerate(answers):
        assert key in choices(text, *answers[:given])
    assert read(text, *answers).total == 9
