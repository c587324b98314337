from tests.access.expectations import AUDITOR, OFFICER, button, form, page


def tag(world):
    return world.election.tags.create(name="woman").pk


def rule(world):
    keys = {"alternate": True}
    return world.election.balance_rules.create(position=1, tag_id=tag(world), keys=keys).pk


def fixed_place(world):
    return world.election.fixed_places.create(place=1, outsider="Leader").place


ROUTES = {
    "balance:rules": page(OFFICER | AUDITOR, "setup"),
    "balance:download": page(OFFICER | AUDITOR, "setup"),
    "balance:settings": form(OFFICER, "setup"),
    "balance:presets": page(OFFICER, "setup"),
    "balance:new_rule": form(OFFICER, "setup", shape="alternate"),
    "balance:rule": form(OFFICER, "setup", rule_id=rule),
    "balance:raise_rule": button(OFFICER, "setup", rule_id=rule),
    "balance:remove_rule": button(OFFICER, "setup", rule_id=rule),
    "balance:new_tag": form(OFFICER, "setup"),
    "balance:tag": form(OFFICER, "setup", tag_id=tag),
    "balance:remove_tag": button(OFFICER, "setup", tag_id=tag),
    "balance:fix_place": form(OFFICER, "setup"),
    "balance:free_place": button(OFFICER, "setup", place=fixed_place),
}
