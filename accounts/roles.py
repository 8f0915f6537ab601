"""The role check that services make, whichever way they are called."""

from accounts.models import Role, User
from common.refusal import NotAllowed


def lacks_role(user: User, *roles: Role, to: str) -> list[str]:
    """The reason, if there is one, why this person's roles do not let them do something."""
    if user.has_role(*roles):
        return []
    holders = " and ".join(f"{role.label.lower()}s" for role in roles)
    return [f"Only {holders} can {to}."]


def require_role(user: User, *roles: Role, to: str) -> None:
    for reason in lacks_role(user, *roles, to=to):
        raise NotAllowed(reason)
