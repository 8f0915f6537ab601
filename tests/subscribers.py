"""Builders for tests of how members are told."""

from accounts.models import Firm, Role, User
from accounts.services import firms, people
from tests import desk


def member_of(firm_name, name="Other Member"):
    firm = Firm.objects.get_or_create(name=firm_name)[0]
    email = f"{name}@{firm_name}.example".lower().replace(" ", "-")
    return User.objects.create_user(email, name=name, roles=[Role.MEMBER], firm=firm)


def deactivate(administrator, member, what):
    """`what` is "user" or "firm". Returns the function that reactivates it."""
    service, record = (people, member) if what == "user" else (firms, member.firm)
    record = service.deactivate(administrator, record, version=record.version)
    return lambda: service.reactivate(administrator, record, version=record.version)


def work_at(moment):
    with desk.at(moment):
        desk.work()


def mail_to(user, outbox):
    return [mail for mail in outbox if mail.to == [user.email]]
