"""Membership systems' headings, house numbers, further addresses, no header, and encodings."""

import pytest

from listbuilder.party.members.files.columns import guess_matching, read_member_tables
from listbuilder.party.members.files.reading import read_members


def columns(text):
    [table] = read_member_tables(text.encode())
    return {field.value: table.headings[at] for field, at in table.guess.items()}


def members(text):
    tables = read_member_tables(text.encode())
    people = read_members(tables, guess_matching(tables)).people.values()
    return [(person.number, person.name, person.email) for person in people]


@pytest.mark.parametrize(
    "line",
    [
        "nationbuilder_id:number|recruiter_id|first_name:first_name|last_name:last_name"
        "|email:email|email_opt_in|email2:second_email|email2_is_bad|primary_state:region",
        "Internal Contact ID:number|Sort Name|Display Name:name|Email Greeting|Home-Email:email"
        "|State/Province:region|Membership Start Date|Member Since:joined",
        "Account ID|Contact ID:number|Account Name|First Name:first_name|Last Name:last_name"
        "|Mailing State/Province:region|Email:email",
        "uuid:number|first_name:first_name|last_name:last_name|email:email|can2_user_address"
        "|can2_user_state:region|Membership_Join_Date:joined",
        "Voter File VANID:number|FirstName:first_name|LastName:last_name|MemberSince:joined",
    ],
)
def test_the_headings_of_membership_systems(line):
    pairs = [column.partition(":")[::2] for column in line.split("|")]
    row = ["a@example.org" if "email" in field else "x" for _, field in pairs]
    text = f"{','.join(heading for heading, _ in pairs)}\n{','.join(row)}\n"

    assert columns(text) == {field: heading for heading, field in pairs if field}


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("Name;Straße;Nr.\nAnn Lee;Ahornweg;3", None),
        ("Nom;N°;Rue\nAnn Lee;3;rue Haute", None),
        ("Naam;Adres;Nummer\nAnn Lee;Dorpsweg;3", None),
        ("Nr;Name;Straße;Nr\n71;Ann Lee;Ahornweg;3", "Nr"),
        ("Name;Str.;Nr;Personen-Nr.\nAnn Lee;Ahornweg;3;71", "Personen-Nr."),
        ("Name;Address;Number\nAnn Lee;3 High St;71", "Number"),
        ("Name;Nr;Straße;Hausnummer\nAnn Lee;71;Ahornweg;3", "Nr"),
    ],
)
def test_a_house_number_is_no_member_number(text, number):
    assert columns(text).get("number") == number


@pytest.mark.parametrize(
    ("heading", "used"),
    [
        *((own, True) for own in ["E-Mail 2", "Alt. email", "E-Mail (dienstlich)", "Other-Email"]),
        *((other, False) for other in ["Email (parent)", "Branch email", "E-Mail (alt)"]),
        ("recruiter_email", False),
    ],
)
def test_only_a_members_own_second_address_is_used(heading, used):
    text = f"ID,Name,Email,{heading}\n1,Ann,a@x.org,b@x.org\n2,Bo,,c@x.org\n3,Cy,none,d@x.org\n"
    further = ["c@x.org", "d@x.org"] if used else ["", ""]

    assert [email for _, _, email in members(text)] == ["a@x.org", *further]


@pytest.mark.parametrize(
    ("text", "email"),
    [
        ("A-1,Ann Lee,\nA-2,Bo Ek,bo@x.org\nA-3,Cy Orr,cy@x.org\n", "bo@x.org"),
        ("Members\n\nA-1;Ms;Ann;Lee;a@x.org;\nA-2;Ms;Bo;Ek;;bo@x.org\n", "bo@x.org"),
        ("a@x.org\tAnn Lee\tA-1\t3/4/2020\nbo@x.org\tBo Ek\tA-2\t5/4/2020\n", "bo@x.org"),
        ("A-1,Ann Lee,no\nA-2,Bo Ek,no\n", ""),
    ],
)
def test_without_a_header_the_first_line_is_a_member(text, email):
    first, second, *_ = members(text)
    assert (first[:2], second) == (("A-1", "Ann Lee"), ("A-2", "Bo Ek", email))


def test_without_a_header_one_of_several_numbers_is_not_picked():
    assert "number" not in columns("Ann Lee,10115,71,a@x.org\nBo Ek,20095,72,b@x.org\n")
