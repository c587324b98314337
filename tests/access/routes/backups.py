from tests.access.expectations import OFFICER, form

ROUTES = {"backups:resume": form(OFFICER)}
