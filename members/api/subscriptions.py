"""A member's own e-mail subscriptions and feed addresses."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.fields import Id, OptionalText, Reference, Shape, texts
from accounts.api.paging import PageQuery, page_of
from accounts.api.permissions import Members
from accounts.api.routes import Routes, one
from members.feeds import services as feeds
from members.models import FeedAddress, Subscription
from members.subscriptions import services


class SubscriptionShape(Shape):
    id = Id()
    underlying = Id(source="underlying_id", allow_null=True, help_text="Null for all.")
    topic = serializers.CharField()
    frequency = serializers.ChoiceField(Subscription.Frequency.values)
    created_at = serializers.DateTimeField()


class NewSubscription(Shape):
    underlying = Reference(queryset=services.underlyings(), allow_null=True, help_text="Null for all.")
    frequency = serializers.ChoiceField(Subscription.Frequency.values, default=Subscription.Frequency.AT_ONCE.value)


class TopicShape(Shape):
    id = Id()
    company = serializers.CharField()
    tickers = texts(source="ticker_codes")
    isin = OptionalText()


class TopicQuery(PageQuery):
    ticker = serializers.CharField(required=False, source="tickers__code")
    isin = serializers.CharField(required=False)


class FeedShape(Shape):
    id = Id()
    name = serializers.CharField()
    scope = serializers.ChoiceField(FeedAddress.Scope.values)
    created_at = serializers.DateTimeField()
    last_used_at = serializers.DateTimeField(allow_null=True)


class FeedWithAddresses(FeedShape):
    atom_url = serializers.URLField(help_text="Shown this once. Whoever has it can read the feed.")
    calendar_url = serializers.URLField(help_text="Likewise, for iCalendar.")


class NewFeed(Shape):
    name = serializers.CharField()
    scope = serializers.ChoiceField(FeedAddress.Scope.values, default=FeedAddress.Scope.EVERYTHING.value)


@extend_schema(tags=["Subscriptions"])
class SubscriptionRoutes(Routes):
    permission_classes = [Members]

    @extend_schema(parameters=[PageQuery], responses=page_of(SubscriptionShape))
    def list(self, request: Request) -> Response:
        """List your e-mail subscriptions"""
        return self.answer_page(SubscriptionShape, services.subscriptions_of(self.user))

    @extend_schema(request=NewSubscription, responses={201: SubscriptionShape})
    def create(self, request: Request) -> Response:
        """Subscribe to an underlying, or to all

        Subscribing again changes how often.
        """
        return self.answer(SubscriptionShape, services.subscribe(self.user, **self.body(NewSubscription)), 201)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, id: int) -> Response:
        """Unsubscribe"""
        services.unsubscribe(self.user, one(services.subscriptions_of(self.user), id))
        return Response(status=204)

    @extend_schema(parameters=[TopicQuery], responses=page_of(TopicShape))
    @action(detail=False)
    def underlyings(self, request: Request) -> Response:
        """List the underlyings that can be subscribed to

        Also those that no notice has yet been about.
        """
        return self.answer_page(TopicShape, services.underlyings().prefetch_related("tickers"), TopicQuery)


@extend_schema(tags=["Subscriptions"])
class FeedAddressRoutes(Routes):
    permission_classes = [Members]

    @extend_schema(parameters=[PageQuery], responses=page_of(FeedShape))
    def list(self, request: Request) -> Response:
        """List your feed addresses"""
        return self.answer_page(FeedShape, feeds.addresses_of(self.user))

    @extend_schema(request=NewFeed, responses={201: FeedWithAddresses})
    def create(self, request: Request) -> Response:
        """Make a private address for an Atom and an iCalendar feed"""
        address, urls = feeds.make_address(self.user, **self.body(NewFeed))
        return self.answer(FeedWithAddresses, address, 201, **urls)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, id: int) -> Response:
        """Revoke a feed address"""
        feeds.revoke_address(self.user, one(feeds.addresses_of(self.user), id))
        return Response(status=204)
