"""For the desk: whom a notice has reached, and how."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.account import FirmShape
from accounts.api.fields import Person, Shape
from accounts.api.permissions import Staff
from members.api.notices import SLUG, BySlug
from members.api.webhooks import DeliveryShape
from members.deliveries import report
from members.models import Format, Subscription


class MailToPerson(DeliveryShape):
    to = Person(source="user")
    frequency = serializers.ChoiceField(Subscription.Frequency.values)


class MessageToHost(DeliveryShape):
    host = serializers.CharField(source="webhook.host")


class DownloadShape(Shape):
    by = Person(source="user")
    format = serializers.ChoiceField(Format.values)
    downloaded_at = serializers.DateTimeField(help_text="The first time.")


class FirmReach(Shape):
    firm = FirmShape()
    is_reached = serializers.BooleanField()
    mails = MailToPerson(many=True)
    webhooks = MessageToHost(many=True)
    downloads = DownloadShape(many=True)


class DeliveryReport(Shape):
    is_under_way = serializers.BooleanField()
    firms = FirmReach(many=True, help_text="Those not reached first.")


@extend_schema(tags=["Desk: notices"])
class ReachRoutes(BySlug):
    permission_classes = [Staff]

    @extend_schema(parameters=[SLUG], responses=DeliveryReport)
    def retrieve(self, request: Request, slug: str) -> Response:
        """See what was delivered of a published notice, and who has downloaded it"""
        return self.answer(DeliveryReport, report.report_on(self.user, self.notice(slug)))
