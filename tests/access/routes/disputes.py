from listbuilder.office.disputes.services import propose
from tests.access.expectations import AUDITOR, OBSERVER, OFFICER, STAGES, button, form, page


def proposal_id(world):
    officer = world.users["officer"]
    return propose(election=world.election, officer=officer, act="abandon", reason="A fault.").pk


ROUTES = {
    "disputes:home": page(OFFICER | AUDITOR),
    "disputes:strike": form(OFFICER, entry_id=lambda world: world.entry.pk),
    "disputes:abandon": form(OFFICER),
    "disputes:annul": form(OFFICER, "published"),
    "disputes:proposal": form(OFFICER, proposal_id=proposal_id),
    "disputes:standing": form(OFFICER, "published"),
    "disputes:rerun": form(OFFICER, "published"),
    "disputes:set_up_rerun": button(OFFICER, "published"),
    "disputes:tell_candidates": form(OFFICER, "draft", number=1),
    "disputes:observe": [page(OBSERVER, stage) for stage in STAGES],
}
