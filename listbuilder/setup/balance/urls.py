from django.urls import include, path

from listbuilder.setup.balance import views

app_name = "balance"

pages = [
    path("", views.rules, name="rules"),
    path("rules.toml", views.download, name="download"),
    path("settings/", views.settings, name="settings"),
    path("rules/new/", views.presets, name="presets"),
    path("rules/new/<slug:shape>/", views.rule, name="new_rule"),
    path("rules/<int:rule_id>/", views.rule, name="rule"),
    path("rules/<int:rule_id>/up/", views.raise_rule, name="raise_rule"),
    path("rules/<int:rule_id>/remove/", views.remove_rule, name="remove_rule"),
    path("tags/new/", views.tag, name="new_tag"),
    path("tags/<int:tag_id>/", views.tag, name="tag"),
    path("tags/<int:tag_id>/remove/", views.remove_tag, name="remove_tag"),
    path("fixed/new/", views.fix_place, name="fix_place"),
    path("fixed/<int:place>/remove/", views.free_place, name="free_place"),
]

urlpatterns = [path("elections/<uuid:election_id>/balance/", include(pages))]
