from tests.access.expectations import ADMINISTRATOR, form

ROUTES = {"retention:overview": form(ADMINISTRATOR), "retention:purge": form(ADMINISTRATOR)}
