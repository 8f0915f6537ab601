"""Who may call an endpoint. The services check again, and know the finer rules."""

from typing import TYPE_CHECKING

from django.conf import settings
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from accounts.models import STAFF_ROLES, Role, User
from accounts.roles import require_role

if TYPE_CHECKING:
    from rest_framework.views import APIView


class Callers(BasePermission):
    """Anyone with a token or a session, unless a subclass narrows that to `roles`, or to `writers` for changes."""

    roles: tuple[Role, ...] = ()
    writers: tuple[Role, ...] = ()
    opens_with_public_notices = False

    def has_permission(self, request: Request, view: "APIView") -> bool:
        if self.opens_with_public_notices and settings.PUBLIC_NOTICES:
            return True
        if not isinstance(request.user, User):
            return False
        if roles := self.roles_for(request.method or ""):
            require_role(request.user, *roles, to="use this route")
        return True

    @classmethod
    def roles_for(cls, method: str) -> tuple[Role, ...]:
        return cls.roles if method in SAFE_METHODS else cls.writers or cls.roles


def allow(*roles: Role, writers: tuple[Role, ...] = (), public: bool = False) -> type[Callers]:
    return type("Allowed", (Callers,), {"roles": roles, "writers": writers, "opens_with_public_notices": public})


Readers = allow(Role.MEMBER, *STAFF_ROLES, public=True)
Members = allow(Role.MEMBER)
Staff = allow(*STAFF_ROLES)
StaffReadManagersWrite = allow(*STAFF_ROLES, writers=(Role.PRODUCT_MANAGER,))
Approvers = allow(Role.APPROVER)
