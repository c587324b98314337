import pytest

from listbuilder.party.members.files.reading import Person
from listbuilder.party.members.identity import lookalikes, may_be_one_person
from listbuilder.party.members.models import Member, Register


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("0001|Ann|", "1|Bo|", True),
        ("M-0012|Ann|", "m12|Bo|", True),
        ("2020/007|Ann|", "2020-7|Bo|", True),
        ("1.007|Ann|", "1007|Bo|", True),
        ("000|Ann|", "0|Bo|", True),
        ("1|Änne Berg|a@example.org", "2|BERG, Anne|a@example.org", True),
        ("10|Ann|", "1|Ann|", False),
        ("101|Ann|", "11|Ann|", False),
        ("A1|Ann|", "B1|Ann|", False),
        ("1|Ann Berg|a@example.org", "2|Bo Berg|a@example.org", False),
        ("1|Ann|a@example.org", "2|Ann|b@example.org", False),
    ],
)
def test_who_may_be_one_person_in_a_file_and_in_the_database(db, one, other, alike):
    one, other = (Person(*text.split("|")) for text in (one, other))
    members = Register.objects.create().members
    members.create(number=one.number, name=one.name, email=one.email)

    assert may_be_one_person(one, other) == may_be_one_person(other, one) == alike
    assert bool(lookalikes(Member.objects.all(), other)) == alike
