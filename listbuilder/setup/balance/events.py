"""What the balance rules add to the log. No entry says who holds a tag."""

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class RuleSet(Event):
    kind = "balance_rule_set"
    sentence = _("Set a balance rule: %(rule)s")

    rule: str = private()


class RuleRemoved(Event):
    kind = "balance_rule_removed"
    sentence = _("Removed a balance rule: %(rule)s")

    rule: str = private()


class RuleRaised(Event):
    kind = "balance_rule_raised"
    sentence = _("Moved a balance rule up: %(rule)s")

    rule: str = private()


class TagSaved(Event):
    kind = "tag_saved"
    sentence = _("Saved the tag “%(name)s” and who holds it.")

    public: bool
    name: str = private()


class TagRemoved(Event):
    kind = "tag_removed"
    sentence = _("Removed the tag “%(name)s”.")

    name: str = private()


class SettingsChanged(Event):
    kind = "list_settings_changed"
    sentence = _("Changed how the list is made from the count.")

    length: int | None
    choose: str
    on_leaving: str
    reopen: bool


class BalanceFrozen(Event):
    kind = "balance_frozen"
    sentence = _("Froze the balance rules (%(rules)s) and the fixed places (%(fixed)s).")

    rules: int
    fixed: int
    composition_sha256: str


class AcrossSet(Event):
    kind = "across_set"
    sentence = _("Set the rule across lists: %(rule)s")

    rule: str = private()


class AcrossRemoved(Event):
    kind = "across_removed"
    sentence = _("Removed the rule across lists.")


class AcrossFrozen(Event):
    kind = "across_frozen"
    sentence = _("Froze the rule across lists, with the lot %(across_seed)s. %(rule)s")

    across_seed: str
    across_sha256: str
    rule: str = private()
