import pytest

from tests.fixtures.people import client_of
from tests.fixtures.selections import national_officer


@pytest.fixture
def national(new_selection):
    """The signed-in national officer."""
    return client_of(national_officer(new_selection))
