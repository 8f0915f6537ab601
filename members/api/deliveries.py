"""For the desk: whom a notice has reached, and how."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.account import FirmSerializer
from accounts.api.permissions import Staff
from common.api.serializers import PersonSerializer, StrictSerializer
from common.api.viewsets import endpoint
from members.api.notices import SLUG, BySlugViewSet
from members.api.webhooks import DeliverySerializer
from members.models import Format, Subscription
from members.services import delivery_report


class MailToPersonSerializer(DeliverySerializer):
    to = PersonSerializer(source="user")
    frequency = serializers.ChoiceField(Subscription.Frequency.values)


class MessageToHostSerializer(DeliverySerializer):
    host = serializers.CharField(source="webhook.host")


class DownloadSerializer(StrictSerializer):
    by = PersonSerializer(source="user")
    format = serializers.ChoiceField(Format.values)
    downloaded_at = serializers.DateTimeField(help_text="The first time.")


class FirmReachSerializer(StrictSerializer):
    firm = FirmSerializer()
    is_reached = serializers.BooleanField()
    mails = MailToPersonSerializer(many=True)
    webhooks = MessageToHostSerializer(many=True)
    downloads = DownloadSerializer(many=True)


class DeliveryReportSerializer(StrictSerializer):
    is_under_way = serializers.BooleanField()
    firms = FirmReachSerializer(many=True, help_text="Those not reached first.")


@extend_schema(tags=["Desk: notices"], parameters=[SLUG])
class ReachViewSet(BySlugViewSet):
    permission_classes = [Staff]

    @endpoint(DeliveryReportSerializer)
    def retrieve(self, request: Request, slug: str) -> Response:
        """See what was delivered of a published notice, and who has downloaded it"""
        return self.respond(delivery_report.report_on(self.user, self.notice(slug)))
