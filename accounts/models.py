"""People, member firms and the audit trail."""

from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class Role(models.TextChoices):
    PRODUCT_MANAGER = "product_manager", "Product manager"
    APPROVER = "approver", "Approver"
    ADMINISTRATOR = "administrator", "Administrator"
    FEED = "feed", "Market data feed"
    MEMBER = "member", "Member"


STAFF_ROLES = (Role.PRODUCT_MANAGER, Role.APPROVER, Role.ADMINISTRATOR)


class Firm(models.Model):
    name = models.CharField(max_length=200, unique=True)
    is_active = models.BooleanField(default=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)

    def with_role(self, *roles: Role) -> list["User"]:
        """The active staff who hold any of these roles."""
        return [user for user in self.filter(is_active=True, firm=None) if user.has_role(*roles)]


class User(AbstractBaseUser):
    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=150)
    department = models.CharField(max_length=150, blank=True)
    telephone = models.CharField(max_length=40, blank=True)
    roles = models.JSONField(default=list, blank=True)
    firm = models.ForeignKey(Firm, null=True, blank=True, on_delete=models.PROTECT, related_name="users")
    is_active = models.BooleanField(default=True)
    is_superuser = models.BooleanField(default=False)
    date_joined = models.DateTimeField(default=timezone.now)
    version = models.PositiveIntegerField(default=1)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name or self.email

    def has_role(self, *roles: Role) -> bool:
        """A superuser holds every staff role, and is bound by the sign-off rules like anyone else."""
        held = {*self.roles, *(STAFF_ROLES if self.is_superuser else ())}
        return self.is_enabled and any(role in held for role in roles)

    @property
    def is_enabled(self) -> bool:
        return self.is_active and (self.firm is None or self.firm.is_active)

    @property
    def is_staff(self) -> bool:
        return self.has_role(*STAFF_ROLES)

    @property
    def is_product_manager(self) -> bool:
        return self.has_role(Role.PRODUCT_MANAGER)

    @property
    def is_approver(self) -> bool:
        return self.has_role(Role.APPROVER)

    @property
    def is_administrator(self) -> bool:
        return self.has_role(Role.ADMINISTRATOR)

    @property
    def is_member(self) -> bool:
        return self.has_role(Role.MEMBER)


class AuditEntry(models.Model):
    """One change. Each entry's digest covers the one before it, so none can be altered or left out unnoticed."""

    sequence = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    actor_name = models.CharField(max_length=150)
    action = models.CharField(max_length=60, db_index=True)
    subject_type = models.CharField(max_length=60)
    subject_id = models.CharField(max_length=40)
    subject = models.CharField(max_length=300)
    # A plain number: events live in an app that this one may not import.
    event_id = models.PositiveBigIntegerField(null=True, db_index=True)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["sequence"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return f"{self.actor_name}: {self.action}, {self.subject}"
