import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from accounts.models import Firm, Role, User
from members.services.archive import downloads

pytest_plugins = ["tests.receivers", "tests.thaw"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    # What is loaded by now stays loaded, and looking through it for garbage would slow every test.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000, 10, 10)


@pytest.fixture(autouse=True)
def _no_recent_downloads():
    downloads.recent.clear()


@pytest.fixture(scope="session")
def samples():
    """The folder of outside samples, with `cases`, `files` and `schemas` in it. For tests marked `shared`."""
    return Path(os.environ["EXDATE_SAMPLES"])


def _staff(name, *roles):
    return User.objects.create_user(
        f"{name.lower().replace(' ', '.')}@exchange.example",
        "correct horse battery",
        name=name,
        roles=list(roles),
        department="Product Management",
        telephone="+46 8 000 00 00",
    )


@pytest.fixture
def manager(db):
    return _staff("Product Manager", Role.PRODUCT_MANAGER)


@pytest.fixture
def approver(db):
    return _staff("Approver", Role.APPROVER)


@pytest.fixture
def administrator(db):
    return _staff("Administrator", Role.ADMINISTRATOR)


@pytest.fixture
def feed(db):
    return _staff("Feed", Role.FEED)


@pytest.fixture
def superuser(db):
    return User.objects.create_superuser("superuser@exchange.example", "correct horse battery", name="Superuser")


@pytest.fixture
def member(db):
    firm = Firm.objects.create(name="Member Firm A")
    return User.objects.create_user(
        "member@firm-a.example", "correct horse battery", name="Member", roles=[Role.MEMBER], firm=firm
    )
