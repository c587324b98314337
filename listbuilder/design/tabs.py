"""Navigation that any app can join by having a `navigation` module."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from django.apps import apps
from django.http import HttpRequest
from django.utils.module_loading import module_has_submodule


@dataclass(frozen=True)
class Tab:
    order: int
    label: str
    url: str
    # Paths outside `url` on which this tab is also the current one, by their start.
    also: tuple[str, ...] = ()


def collect(hook: str, request: HttpRequest, *args: object) -> list[Tab]:
    """Ask the function named `hook` in each app's `navigation` module for its tabs."""
    tabs = (tab for offer in _offers(hook) for tab in offer(request, *args))
    return sorted(tabs, key=lambda tab: tab.order)


@cache
def _offers(hook: str) -> list[Callable[..., Iterable[Tab]]]:
    modules = [
        import_module(f"{app.name}.navigation")
        for app in apps.get_app_configs()
        if module_has_submodule(app.module, "navigation")
    ]
    return [getattr(module, hook) for module in modules if hasattr(module, hook)]


def current(tabs: list[Tab], path: str) -> Tab | None:
    """The tab whose address shares the longest start with `path`."""
    matches = {
        len(start): tab for tab in tabs for start in (tab.url, *tab.also) if path.startswith(start)
    }
    return matches[max(matches)] if matches else None
