"""The routes, what tests/access/routes declares of them, and visits by every kind of user."""

import copy
import pkgutil
import re
from contextlib import contextmanager
from importlib import import_module

from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from tests.access import routes
from tests.access.expectations import EVERYBODY, Route

REFUSALS = (403, 404, 405)


def walk(patterns, namespaces=(), path=""):
    """Each route's full name and its path."""
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            inner = (*namespaces, pattern.namespace) if pattern.namespace else namespaces
            yield from walk(pattern.url_patterns, inner, path + str(pattern.pattern))
        else:
            whole = path + str(pattern.pattern)
            yield ":".join((*namespaces, pattern.name or f"(unnamed {whole})")), whole


def declarations():
    for module in pkgutil.iter_modules(routes.__path__):
        for name, declared in import_module(f"{routes.__name__}.{module.name}").ROUTES.items():
            for route in [declared] if isinstance(declared, Route) else declared:
                yield name, route


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Visits:
    def __init__(self, world):
        self.world = world
        self.paths = dict(walk(get_resolver().url_patterns))
        self.client = Client(raise_request_exception=False)
        self.cookies = {"anonymous": copy.deepcopy(self.client.cookies)}
        for visitor, user in world.users.items():
            signed_in = Client()
            signed_in.force_login(user)
            self.cookies[visitor] = signed_in.cookies

    def faults(self, name, route):
        arguments = {k: v(self.world) if callable(v) else v for k, v in route.arguments.items()}
        in_election = ":election_id>" in self.paths[name]
        own = {"election_id": self.world.election.pk} if in_election else {}
        url = reverse(name, kwargs=arguments | own)
        for method, allowed in (("GET", route.get), ("POST", route.post)):
            for visitor in sorted(EVERYBODY):
                if fault := self.visit(visitor, method, url, visitor in allowed):
                    yield f"{name}: {method} by {visitor} {fault}"
        if in_election and any(map(callable, route.arguments.values())):
            smuggled = reverse(name, kwargs=arguments | {"election_id": self.world.next_door.pk})
            for method in ("GET", "POST"):
                if fault := self.visit("neighbour", method, smuggled, None):
                    yield f"{name}: {method} through the election next door {fault}"

    def visit(self, visitor, method, url, welcome):
        """What is wrong with the answer. Where `welcome` is None, a redirect is a refusal too."""
        writes = []

        def note(execute, sql, *more):
            if re.match(r"INSERT|UPDATE|DELETE", sql) and "django_session" not in sql:
                writes.append(sql[:60])
            return execute(sql, *more)

        self.client.cookies = copy.deepcopy(self.cookies[visitor])
        with undone(), connection.execute_wrapper(note):
            response = self.client.generic(method, url)
        status = response.status_code
        to_sign_in = response.get("Location", "").startswith(reverse("accounts:sign_in") + "?next")
        refused = to_sign_in or status in REFUSALS
        if status >= 500:
            return f"failed: {response.exc_info and response.exc_info[1]!r}"
        if not response.streaming and (raw := re.search(rb"\w+ object \(", response.content)):
            return f"showed a model that has no __str__: {raw[0]}"
        if welcome:
            return f"was turned away ({status})" if refused else None
        if not refused and not (welcome is None and status == 302):
            return f"was let in ({status})"
        return f"was turned away, but wrote {writes}" if writes else None
