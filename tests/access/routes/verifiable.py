from tests.access.expectations import EVERYBODY, OFFICER, button, page

ROUTES = {
    "verifiable:account": page(EVERYBODY, "verifiable"),
    "verifiable:trackers": page(EVERYBODY, "verifiable"),
    "verifiable:left_out": page(EVERYBODY, "verifiable"),
    "verifiable:publish_trackers": button(OFFICER, "verifiable"),
}
