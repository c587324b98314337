from tests.access.expectations import AUDITOR, OFFICER, button, form, page
from tests.access.world import in_a_selection

OURS = {"selection_id": in_a_selection}

ROUTES = {
    "across:overview": page(OFFICER | AUDITOR, "setup", **OURS),
    "across:rule": form(OFFICER, "setup", **OURS),
    "across:reserve": form(OFFICER, "setup", **OURS),
    "across:remove": button(OFFICER, "setup", **OURS),
    "across:try_again": button(OFFICER, "setup", **OURS),
}
