"""The audit log, and the staff whom notices name."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import Staff
from accounts.models import STAFF_ROLES, AuditEntry, User
from common.api.pagination import PageQuerySerializer, list_of
from common.api.serializers import Id, OptionalText, PersonSerializer, StrictSerializer
from common.api.viewsets import BaseViewSet, endpoint, page_endpoint


class AuditEntrySerializer(StrictSerializer):
    id = Id(source="sequence", help_text="Its place in the chain, which has no gaps.")
    at = serializers.DateTimeField()
    actor = Id(source="actor_id", allow_null=True, help_text="Null for Exdate itself.")
    actor_name = serializers.CharField()
    action = serializers.CharField()
    subject = serializers.CharField()
    subject_type = serializers.CharField()
    subject_id = serializers.CharField()
    event = Id(source="event_id", allow_null=True)
    before = serializers.DictField()
    after = serializers.DictField()
    digest = serializers.CharField(help_text="The SHA-256 of this entry and of the digest before it.")


class AuditQuerySerializer(PageQuerySerializer):
    event = Id(required=False, source="event_id")
    actor = Id(required=False)
    action = serializers.CharField(required=False, help_text="Exactly as in an entry, such as `approved the notice`.")
    subject_type = serializers.CharField(required=False, help_text="Such as `adjustments.underlying`.")
    subject_id = serializers.CharField(required=False)
    since = serializers.DateField(required=False, source="at__date__gte")
    until = serializers.DateField(required=False, source="at__date__lte")


class StaffMemberSerializer(PersonSerializer):
    email = serializers.CharField()
    department = OptionalText()
    telephone = OptionalText()
    roles = serializers.ListField(child=serializers.ChoiceField(STAFF_ROLES), source="held_roles")


@extend_schema(tags=["Desk: record"])
class AuditViewSet(BaseViewSet):
    permission_classes = [Staff]

    @page_endpoint(AuditEntrySerializer, query=AuditQuerySerializer)
    def list(self, request: Request) -> Response:
        """List the audit trail"""
        return self.respond_page(AuditEntry.objects.all())


@extend_schema(tags=["Desk: record"])
class StaffViewSet(BaseViewSet):
    permission_classes = [Staff]

    @endpoint(list_of(StaffMemberSerializer))
    def list(self, request: Request) -> Response:
        """List the active staff

        These are the people who can be a notice's contacts and signatories.
        """
        return self.respond_list(User.objects.with_role(*STAFF_ROLES))
