from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from counting.balance.file import as_toml
from counting.balance.rules import Balance
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.balance.selectors import balance_of, rules_may_change
from listbuilder.setup.balance.sentences import rule_sentence
from listbuilder.setup.balance.verdict import verdict_on
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, roles_of
from listbuilder.setup.elections.models import Election


@require_safe
@election_view(OFFICER, AUDITOR)
def rules(request: HttpRequest, election: Election) -> HttpResponse:
    found = balance_of(election)
    balance = found or Balance()
    may_change = rules_may_change(election)
    editing = may_change and OFFICER in roles_of(request.user, election)
    # What is shown is what the count takes. The rows only add the links that change it.
    rule_ids = list(election.balance_rules.values_list("pk", flat=True)) if editing else []
    tags = [
        {"name": name, "holders": holders, "public": name in balance.public_tags}
        for name, holders in balance.tags.items()
    ]
    context = {
        "election": election,
        "balance": balance,
        "has_rules": found is not None,
        "may_change": may_change,
        "editing": editing,
        "verdict": verdict_on(found, election) if found and may_change else None,
        "rules": [
            {"sentence": rule_sentence(rule), "hard": rule.hard, "pk": pk}
            for rule, pk in zip(balance.rules, rule_ids + [0] * len(balance.rules), strict=False)
        ],
        "tags": election.tags.prefetch_related("candidates", "outsiders") if editing else tags,
        "fixed": sorted((place, name) for name, place in balance.fixed.items()),
        "choose": Settings.Choose(balance.choose).label,
        "on_leaving": Settings.OnLeaving(balance.on_leaving).label,
    }
    return render(request, "setup/balance/rules.html", context)


@require_safe
@election_view(OFFICER, AUDITOR)
def download(request: HttpRequest, election: Election) -> HttpResponse:
    return HttpResponse(
        as_toml(balance_of(election) or Balance()),
        content_type="application/toml; charset=utf-8",
        headers={"Content-Disposition": 'attachment; filename="rules.toml"'},
    )
