from django.urls import include, path

from listbuilder.setup.balance.views import editing, overview

app_name = "balance"

pages = [
    path("", overview.rules, name="rules"),
    path("rules.toml", overview.download, name="download"),
    path("settings/", editing.settings, name="settings"),
    path("rules/new/", editing.presets, name="presets"),
    path("rules/new/<slug:shape>/", editing.rule, name="new_rule"),
    path("rules/<int:rule_id>/", editing.rule, name="rule"),
    path("rules/<int:rule_id>/up/", editing.raise_rule, name="raise_rule"),
    path("rules/<int:rule_id>/remove/", editing.remove_rule, name="remove_rule"),
    path("tags/new/", editing.tag, name="new_tag"),
    path("tags/<int:tag_id>/", editing.tag, name="tag"),
    path("tags/<int:tag_id>/remove/", editing.remove_tag, name="remove_tag"),
    path("fixed/new/", editing.fix_place, name="fix_place"),
    path("fixed/<int:place>/remove/", editing.free_place, name="free_place"),
]

urlpatterns = [path("elections/<uuid:election_id>/balance/", include(pages))]
