from functools import cache

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import form_page
from listbuilder.party.branding.colours import DEFAULT, dark_accents, light_accents
from listbuilder.party.branding.forms import BrandForm
from listbuilder.party.branding.models import Brand, current_look
from listbuilder.party.branding.services import change_brand
from listbuilder.party.members.access import administrator_required, signed_in

keep_for_a_day = cache_control(public=True, max_age=24 * 60 * 60)


@form_page
@administrator_required
def party(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        look = current_look()
        colour = f"#{look.colour or DEFAULT}"
        form = BrandForm(initial={"name": look.name, "colour": colour, "contact": look.contact})
    elif (form := BrandForm(request.POST, request.FILES)).is_valid():
        change_brand(administrator=signed_in(request), **form.cleaned_data)
        messages.success(request, _("The party’s name, logo and colour are saved."))
        return redirect("branding:party")
    return render(request, "party/branding/party.html", {"form": form})


@require_safe
@keep_for_a_day
def style(request: HttpRequest, colour: str) -> HttpResponse:
    context = {"colour": colour, "light": light_accents(colour), "dark": dark_accents(colour)}
    return HttpResponse(
        render_to_string("party/branding/colour.css", context), content_type="text/css"
    )


@require_safe
@keep_for_a_day
def logo(request: HttpRequest, version: str) -> HttpResponse:
    """Any `version` gets the present logo, since old mails still ask for theirs."""
    brand = get_object_or_404(Brand.objects.exclude(logo_sha256=""))
    return HttpResponse(bytes(brand.logo), content_type="image/png")


def installation(request: HttpRequest) -> dict[str, object]:
    """Context processor. The party is fetched once, and only if the page asks for it."""
    look = cache(current_look)
    return {
        "party_look": SimpleLazyObject(look),
        "party_name": SimpleLazyObject(lambda: look().name),
        "provider_name": settings.OIDC_NAME,
    }
