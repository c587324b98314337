"""Every module in tests/fixtures is loaded for all tests."""

import pkgutil

from tests import fixtures

pytest_plugins = [f"tests.fixtures.{m.name}" for m in pkgutil.iter_modules(fixtures.__path__)]
