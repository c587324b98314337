"""Navigation that any app can join by having a `navigation` module."""

from dataclasses import dataclass

from django.http import HttpRequest

from listbuilder.core.app_modules import app_modules


@dataclass(frozen=True)
class Tab:
    order: int
    label: str
    url: str
    # Paths outside `url` on which this tab is also the current one, by their start.
    also: tuple[str, ...] = ()


def collect(hook: str, request: HttpRequest, *args: object) -> list[Tab]:
    """Ask the function named `hook` in each app's `navigation` module for its tabs."""
    offers = (getattr(m, hook) for m in app_modules("navigation") if hasattr(m, hook))
    tabs = (tab for offer in offers for tab in offer(request, *args))
    return sorted(tabs, key=lambda tab: tab.order)


def current(tabs: list[Tab], path: str) -> Tab | None:
    """The tab whose address shares the longest start with `path`."""
    matches = {
        len(start): tab for tab in tabs for start in (tab.url, *tab.also) if path.startswith(start)
    }
    return matches[max(matches)] if matches else None
