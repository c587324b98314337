from listbuilder.office.selections.acts import ACTS
from listbuilder.setup.elections.models import Role, Selection
from listbuilder.setup.elections.services import invite
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    EVERYBODY,
    NOBODY,
    OFFICER,
    STAGES,
    TRUSTEE,
    WITH_A_ROLE,
    Route,
    button,
    form,
    page,
)
from tests.access.world import in_a_selection

OURS = {"selection_id": in_a_selection}
STAGE_OF_ACT = {
    "open": "setup",
    "sign": "draft",
    "publish": "published",
    "mail-result": "published",
}
SETTINGS = """add_lists rules dates roll texts questions remove_question call end_call balance
    balance_settings tag spreadsheet persons"""


def rule_number(world):
    selection = Selection.objects.get(pk=in_a_selection(world))
    selection.shared["balance"]["rules"] = [["", {"max_drop": 2}]]
    selection.save()
    return 1


def invitation_id(world):
    in_a_selection(world)
    election = Selection.objects.get().all_lists()[0]
    offer = {"email": "new@example.org", "kind": Role.Kind.OBSERVER, "national": True}
    return invite(election=election, officer=world.users["officer"], **offer).pk


ROUTES = {
    "selections:create": form(ADMINISTRATOR, "setup"),
    "selections:overview": [
        page(EVERYBODY if stage == "published" else WITH_A_ROLE, stage, **OURS) for stage in STAGES
    ],
    **{
        name: [page(NOBODY, "draft", **OURS), page(EVERYBODY, "published", **OURS)]
        for name in ("selections:public", "selections:feed", "reports:selection")
    },
    **{f"selections:{act}": form(OFFICER, STAGE_OF_ACT.get(act, "open"), **OURS) for act in ACTS},
    **{f"selections:{name}": form(OFFICER, "setup", **OURS) for name in SETTINGS.split()},
    "selections:new_rule": form(OFFICER, "setup", shape="top", **OURS),
    "selections:rule": form(OFFICER, "setup", number=rule_number, **OURS),
    "selections:mail_call": button(OFFICER, "setup", **OURS),
    "selections:nominations": page(OFFICER | AUDITOR, "setup", **OURS),
    "selections:candidates": page(OFFICER | AUDITOR, "setup", **OURS),
    "selections:people": Route(OFFICER | AUDITOR, OFFICER, "setup", OURS),
    "selections:key": form(OFFICER, "setup", **OURS),
    "selections:download_key": button(OFFICER, "setup", **OURS),
    "selections:share": form(TRUSTEE, "setup", **OURS),
    "selections:collect_share": button(TRUSTEE, "setup", **OURS),
    "selections:box": page(OFFICER | AUDITOR, "closed", **OURS),
    "selections:restore_key": button(OFFICER, "closed", **OURS),
    "selections:remind_trustees": button(OFFICER, "closed", **OURS),
    "selections:open_box": button(OFFICER, "closed", **OURS),
    "selections:leave_out": button(OFFICER, "setup", list_id=lambda w: w.election.pk, **OURS),
    "selections:cancel_invitation": button(OFFICER, "setup", invitation_id=invitation_id, **OURS),
}
