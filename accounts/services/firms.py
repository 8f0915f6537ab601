"""Member firms."""

from accounts import audit
from accounts.models import Firm, Role, User
from accounts.roles import require_role
from accounts.services.people import shut_out
from common.refusal import Refusal
from common.transactions import exclusive, require_version

NAME_LENGTH = 200


@exclusive()
def add(actor: User, *, name: str) -> Firm:
    require_role(actor, Role.ADMINISTRATOR, to="add member firms")
    firm = Firm.objects.create(name=_free_name(name))
    audit.record(actor, "added a member firm", firm, after={"name": firm.name})
    return firm


@exclusive()
def rename(actor: User, firm: Firm, *, version: int, name: str) -> Firm:
    firm = _current(actor, firm, version)
    before, firm.name = firm.name, _free_name(name, firm)
    if firm.name != before:
        _save(actor, firm, "renamed a member firm", "name", before, firm.name)
    return firm


@exclusive()
def deactivate(actor: User, firm: Firm, *, version: int) -> Firm:
    firm = _current(actor, firm, version)
    if not firm.is_active:
        raise Refusal(f"{firm} is already deactivated.")
    firm.is_active = False
    _save(actor, firm, "deactivated a member firm", "active", True, False)
    for user in firm.users.all():
        shut_out(user)
    return firm


@exclusive()
def reactivate(actor: User, firm: Firm, *, version: int) -> Firm:
    firm = _current(actor, firm, version)
    if firm.is_active:
        raise Refusal(f"{firm} is already active.")
    firm.is_active = True
    _save(actor, firm, "reactivated a member firm", "active", False, True)
    return firm


def _current(actor: User, firm: Firm, version: int) -> Firm:
    require_role(actor, Role.ADMINISTRATOR, to="change member firms")
    firm = Firm.objects.get(pk=firm.pk)
    require_version(firm, version)
    return firm


def _save(actor: User, firm: Firm, action: str, what: str, before: object, after: object) -> None:
    firm.version += 1
    firm.save()
    audit.record(actor, action, firm, before={what: before}, after={what: after})


def _free_name(name: str, firm: Firm | None = None) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= NAME_LENGTH:
        raise Refusal(f"A firm's name has from 1 to {NAME_LENGTH} characters, not {len(name)}.", field="name")
    # Compared here, because SQLite does not know that Å and å are one letter.
    for other in Firm.objects.all():
        if other != firm and other.name.casefold() == name.casefold():
            raise Refusal(f"There is already a firm called {other}.", field="name")
    return name
