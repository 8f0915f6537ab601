"""What a new exchange must do before it can publish."""

from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse

from accounts.models import Firm, Role, SignInPolicy, User
from notices import house_style
from notices.models import NumberCounter
from operations.services import stored_secrets


@dataclass(frozen=True)
class Step:
    title: str
    why: str
    done: bool
    url: str  # empty for a step that is taken on the server
    # The word on a step that may be left undone.
    optional: str = ""


def checklist() -> list[Step]:
    managers, approvers = User.objects.with_role(Role.PRODUCT_MANAGER), User.objects.with_role(Role.APPROVER)
    firm = Firm.objects.filter(is_active=True).first()
    invite = reverse("people:invite")
    unless_public = "Optional" if settings.PUBLIC_NOTICES else ""
    return [
        Step(
            "Enter the exchange's details",
            "Its name, offices and logo go on every notice.",
            house_style.has_own_letterhead(),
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
        Step("Add a member firm", "Every member belongs to one.", bool(firm), reverse("people:firms"), unless_public),
        Step(
            "Invite a member",
            "Members read what is published, and subscribe to it.",
            User.objects.filter(is_active=True, firm__is_active=True).exists(),
            reverse("people:invite_member", args=[firm.pk]) if firm else reverse("people:firms"),
            unless_public,
        ),
        Step(
            "Set the first notice number",
            "To carry on from this year's earlier notices. It cannot be set once one is published here.",
            NumberCounter.objects.exists(),
            reverse("house_style:numbering"),
            "Optional",
        ),
        Step(
            "Require two-step sign-in for staff",
            "A stolen password alone then publishes nothing.",
            SignInPolicy.current().staff_need_two_step,
            reverse("people:policy"),
            "Recommended",
        ),
        Step(
            "Encrypt the stored secrets",
            "Ask the operator to set EXDATE_ENCRYPTION_KEYS on the server and restart Exdate. "
            "A leaked backup then gives away no authenticator key or webhook secret.",
            stored_secrets.are_encrypted(),
            "",
            "Recommended",
        ),
    ]


def still_needed(steps: list[Step]) -> list[Step]:
    return [step for step in steps if not (step.done or step.optional)]
