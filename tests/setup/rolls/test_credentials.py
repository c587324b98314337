import re

from django.apps import apps

from listbuilder.setup.rolls.credentials import (
    find_credential,
    issue_credential,
    issue_credentials,
    personal_link,
)


def test_a_code_is_found_however_it_is_typed(entries, monkeypatch):
    letters = iter("01V8ABCEHKMPTXY20101")
    monkeypatch.setattr("secrets.choice", lambda alphabet: next(letters))
    code = issue_credential(entry=entries[1])

    for typed in [
        code,
        code.lower().replace("-", " "),
        " olu8–abce\u00a0hkmp.txy2 OIoL\n",
        "01V8-АВСЕ-НКМР-ТХУ2-０１０１",
        personal_link(code),
    ]:
        assert find_credential(typed).entry == entries[1], typed
    for typed in ["", code[:-1], code + "0", code.replace("8", "B"), "\0" * 20, "x" * 10**6]:
        assert find_credential(typed) is None


def test_codes_for_many_come_in_the_order_of_their_entries(entries):
    codes = issue_credentials(entries=entries[::-1])

    assert [find_credential(code).entry for code in codes] == entries[::-1]


def test_no_table_or_log_holds_a_code(entries, codes, caplog):
    rows = [list(model.objects.values()) for model in apps.get_models()]
    everything = re.sub(r"\W", "", f"{rows}{caplog.get_records('setup')}").upper()

    assert [find_credential(code).entry for code in codes] == entries
    assert "VOTER1" in everything
    assert not any(code.replace("-", "") in everything for code in codes)
