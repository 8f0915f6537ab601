"""From an empty database to a working desk."""

from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.core import signing
from django.urls import reverse
from django.utils.http import urlencode

from accounts.models import AuditEntry, Firm, Role, SignInPolicy, User
from accounts.services import invitations, people
from common.refusal import Refusal
from common.transactions import exclusive

VALID_FOR = timedelta(hours=24)

_SALT = "first start"


def is_first_start() -> bool:
    return not User.objects.exists()


def first_start_link(base_url: str = "") -> str | None:
    """The link that makes the first administrator, or None once there is any account.

    Only someone who can run commands on the server can get it, so a visitor cannot claim a new site.
    """
    if not is_first_start():
        return None
    key = signing.TimestampSigner(salt=_SALT).sign("first")
    return f"{(base_url or settings.SITE_URL).rstrip('/')}{reverse('first_start')}?{urlencode({'key': key})}"


def is_valid(key: str) -> bool:
    try:
        signing.TimestampSigner(salt=_SALT).unsign(key, max_age=VALID_FOR)
    except signing.BadSignature:
        return False
    return True


def create_first_administrator(*, email: str, name: str, password: str, **details: str) -> User:
    hashed = invitations.hash_new_password(password)
    with exclusive():
        if not is_first_start():
            raise Refusal("Exdate already has an administrator. Ask them for an invitation.")
        user = people.add(None, email=email, name=name, roles=[Role.ADMINISTRATOR], **details)
        user.password = hashed
        user.save(update_fields=["password"])
    return user


@dataclass(frozen=True)
class Step:
    title: str
    why: str
    done: bool
    url: str
    optional: bool = False


def checklist() -> list[Step]:
    managers, approvers = User.objects.with_role(Role.PRODUCT_MANAGER), User.objects.with_role(Role.APPROVER)
    firm = Firm.objects.filter(is_active=True).first()
    invite = reverse("people:invite")
    return [
        Step(
            "Enter the exchange's details",
            "Its name, offices and logo go on every notice.",
            # The house style lives in an app that this one may not import.
            AuditEntry.objects.filter(subject_type="notices.housestyleversion").exists(),
            reverse("house_style:edit"),
        ),
        Step(
            "Invite a product manager",
            "They enter events and draft the notices. You can also give yourself the role.",
            bool(managers),
            f"{invite}?role={Role.PRODUCT_MANAGER}",
        ),
        Step(
            "Invite an approver",
            "Nobody approves their own work, so it takes two people to publish.",
            any(managers != [approver] for approver in approvers),
            f"{invite}?role={Role.APPROVER}",
        ),
        Step("Add a member firm", "Every member belongs to one.", bool(firm), reverse("people:firms")),
        Step(
            "Invite a member",
            "Members read what is published, and subscribe to it.",
            User.objects.filter(is_active=True, firm__is_active=True).exists(),
            reverse("people:invite_member", args=[firm.pk]) if firm else reverse("people:firms"),
        ),
        Step(
            "Require two-step sign-in for staff",
            "A stolen password alone then publishes nothing.",
            SignInPolicy.current().staff_need_two_step,
            reverse("people:policy"),
            optional=True,
        ),
    ]
