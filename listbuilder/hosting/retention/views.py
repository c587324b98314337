"""The administrator's pages on personal data."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.hosting.retention import selectors, services
from listbuilder.hosting.retention.events import PeriodSet, Purged
from listbuilder.hosting.retention.models import Policy
from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.models import Member
from listbuilder.party.members.services import current_register_id
from listbuilder.setup.elections.access import signed_in
from listbuilder.setup.elections.models import Election

MOST_DAYS = 3650
FEWEST_DAYS_BY_THE_CLOCK = 7


class PeriodForm(forms.Form):
    days = forms.IntegerField(
        label=_("Days for which to keep it"),
        help_text=_(
            "They count from the last act in a finished election. "
            "Allow for the time in which the result can be challenged."
        ),
        min_value=0,
        max_value=MOST_DAYS,
        error_messages={"required": _("Enter a number of days.")},
    )
    automatic = forms.BooleanField(
        label=_("Purge automatically"),
        help_text=_("The server then purges once a day, beginning a day after you save this."),
        required=False,
    )

    def clean(self) -> dict[str, Any]:
        days = self.cleaned_data.get("days", MOST_DAYS)
        if self.cleaned_data.get("automatic") and days < FEWEST_DAYS_BY_THE_CLOCK:
            problem = _("To purge automatically, enter at least %(days)d days.")
            self.add_error("days", problem % {"days": FEWEST_DAYS_BY_THE_CLOCK})
        return self.cleaned_data


class PurgeForm(forms.Form):
    """The hidden fields say what the preview showed."""

    days = forms.IntegerField(widget=forms.HiddenInput)
    elections = forms.ModelMultipleChoiceField(
        Election.objects.all(), widget=forms.MultipleHiddenInput, required=False
    )
    register = forms.IntegerField(widget=forms.HiddenInput, required=False)
    members_too = forms.BooleanField(
        label=_("Also delete the list of current members"),
        help_text=_("You will have to import it again before the next vote."),
        required=False,
    )
    understood = forms.BooleanField(
        label=_("I understand that this cannot be undone"),
        error_messages={"required": _("Tick the box to confirm that this cannot be undone.")},
    )


HISTORY = 20


@form_page
@administrator_required
def overview(request: HttpRequest) -> HttpResponse:
    policy = Policy.objects.first()
    form = PeriodForm(posted(request), initial=vars(policy) if policy else None)
    if form.is_valid():
        services.set_period(administrator=signed_in(request), **form.cleaned_data)
        messages.success(request, _("The period is saved."))
        return redirect("retention:overview")
    job = services.last_purge()
    history = Entry.objects.filter(log=PARTY_LOG, event__in=[PeriodSet.kind, Purged.kind])
    context = {
        "form": form,
        "policy": policy,
        "job": job,
        "is_own_job": job is not None and job.owner_id == request.user.pk,
        "now": timezone.now(),
        "groups": [
            (group, group.last_act_at + timedelta(days=policy.days) if policy else None)
            for group in selectors.unpurged_groups()
        ],
        "history": history.select_related("detail").reverse()[:HISTORY],
    }
    return render(request, "hosting/retention/overview.html", context)


@form_page
@administrator_required
def purge(request: HttpRequest) -> HttpResponse:
    policy = Policy.objects.first()
    if policy is None:
        return redirect("retention:overview")
    cutoff = policy.cutoff(timezone.now())
    elections = selectors.due_elections(cutoff)
    shown = {"days": policy.days, "elections": elections, "register": current_register_id()}
    form = PurgeForm(posted(request), initial=shown)
    if form.is_valid():
        with refusal_shown_on(form):
            chosen = form.cleaned_data
            services.order_purge(
                administrator=signed_in(request),
                days=chosen["days"],
                election_ids=[election.pk for election in chosen["elections"]],
                register_id=chosen["register"] if chosen["members_too"] else None,
            )
            return redirect("retention:overview")
    ids = [election.pk for election in elections]
    due = selectors.of_elections(ids, cutoff) + selectors.of_the_party(cutoff)
    counts = [(data.label, data.rows.count()) for data in due if data.label]
    context = {
        "form": form,
        # After an error, the form must again name what this page shows.
        "shown": PurgeForm(initial=shown),
        "elections": elections,
        "counts": [(label, count) for label, count in counts if count],
        "members": Member.objects.current().filter(lapsed=False).count(),
        "members_needed": selectors.votes_to_come().exists(),
    }
    return render(request, "hosting/retention/purge.html", context)
