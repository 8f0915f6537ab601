"""Rule sets and closed days. A product manager proposes, and someone else approves."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.permissions import Approvers, StaffReadManagersWrite
from adjustments import core
from adjustments.api.fields import Rules
from adjustments.api.rule_lines import RuleLineSerializer
from adjustments.core.calendars import MARKETS
from adjustments.models import ClosedDay, RuleSet
from adjustments.services import proposals, rule_table, rulebook
from common import clock
from common.api.pagination import PageQuerySerializer, page_of
from common.api.serializers import (
    ApprovalSerializer,
    ChangesWantedSerializer,
    Id,
    OptionalText,
    PersonSerializer,
    StrictSerializer,
    VersionedSerializer,
    why_not,
)
from common.api.viewsets import BaseViewSet, get_or_404
from common.refusal import NotAllowed

EXAMPLE = {"name": "From 2030", "effective_from": "2030-01-01", "rules": {"price_decimals": "3"}, "reason": "Example."}


class ProposalSerializer(StrictSerializer):
    id = Id()
    version = Id()
    state = serializers.ChoiceField(proposals.State.values)
    reason = OptionalText()
    contributors = PersonSerializer(many=True, help_text="None of them may approve it.")
    proposed_at = serializers.DateTimeField()
    decided_by = PersonSerializer(allow_null=True)
    decided_at = serializers.DateTimeField(allow_null=True)
    comment = OptionalText()


class BearingSerializer(StrictSerializer):
    event = Id(source="event.pk")
    effect = serializers.CharField()


class ProposalDetailSerializer(StrictSerializer):
    bearings = BearingSerializer(many=True, help_text="What approval would do to the open events.")
    why_not = why_not("Proposal", "change", "discard", "approve", "request_changes")


class RuleSetSerializer(ProposalSerializer):
    name = serializers.CharField()
    effective_from = serializers.DateField()
    rules = Rules()


class RuleSetDetailSerializer(RuleSetSerializer, ProposalDetailSerializer):
    pass


class NewRuleSetSerializer(StrictSerializer):
    name = serializers.CharField()
    effective_from = serializers.DateField()
    rules = Rules()
    reason = serializers.CharField()


class RuleSetChangeSerializer(VersionedSerializer):
    name = serializers.CharField(required=False)
    effective_from = serializers.DateField(required=False)
    rules = Rules(required=False)
    reason = serializers.CharField(required=False)


class ClosedDaySerializer(ProposalSerializer):
    market = serializers.ChoiceField(list(MARKETS))
    day = serializers.DateField()
    reopens = serializers.BooleanField(help_text="It takes back an earlier closure of the same day.")


class ClosedDayDetailSerializer(ClosedDaySerializer, ProposalDetailSerializer):
    pass


class NewClosedDaySerializer(StrictSerializer):
    market = serializers.ChoiceField(list(MARKETS))
    day = serializers.DateField()
    reopens = serializers.BooleanField(default=False)
    reason = serializers.CharField()


class ClosedDayChangeSerializer(VersionedSerializer):
    market = serializers.ChoiceField(list(MARKETS), required=False)
    day = serializers.DateField(required=False)
    reopens = serializers.BooleanField(required=False)
    reason = serializers.CharField(required=False)


class ProposalQuerySerializer(PageQuerySerializer):
    state = serializers.ChoiceField(proposals.State.values, required=False)


class ClosedDayQuerySerializer(ProposalQuerySerializer):
    market = serializers.ChoiceField(list(MARKETS), required=False)


class DayQuerySerializer(StrictSerializer):
    day = serializers.DateField(required=False, help_text="By default today.")


class InForceSerializer(StrictSerializer):
    day = serializers.DateField()
    rules = Rules()
    lines = RuleLineSerializer(many=True, help_text="Each setting, reference and method, with how well it is sourced.")
    closed_days = serializers.DictField(
        child=serializers.ListField(child=serializers.DateField()),
        help_text="By market, every approved closure beyond its calendar.",
    )


class ProposalViewSet(BaseViewSet):
    permission_classes = [StaffReadManagersWrite]
    model: type[RuleSet | ClosedDay]
    detail_shape: type[StrictSerializer]

    def retrieve(self, request: Request, id: int) -> Response:
        """Read a proposal"""
        return self.show(id)

    @action(["post"], detail=True)
    def discard(self, request: Request, id: int) -> Response:
        """Discard an undecided proposal"""
        proposals.discard(self.user, get_or_404(self.rows(), id), **self.body(VersionedSerializer))
        return self.show(id)

    @action(["post"], detail=True, permission_classes=[Approvers])
    def approve(self, request: Request, id: int) -> Response:
        """Approve a proposal, which gives it effect

        Nobody approves their own: that is a 403.
        """
        proposal = get_or_404(self.rows(), id)
        if proposal.state == proposals.State.IN_REVIEW and (reasons := proposals.why_not_approve(self.user, proposal)):
            raise NotAllowed(" ".join(reasons))
        proposals.approve(self.user, proposal, **self.body(ApprovalSerializer))
        return self.show(id)

    @action(["post"], detail=True, url_path="request-changes", permission_classes=[Approvers])
    def request_changes(self, request: Request, id: int) -> Response:
        """Send a proposal back for changes"""
        proposals.request_changes(self.user, get_or_404(self.rows(), id), **self.body(ChangesWantedSerializer))
        return self.show(id)

    def rows(self) -> QuerySet[Any]:
        return self.model.objects.select_related("decided_by").prefetch_related("contributors")

    def show(self, id: int, status: int = 200) -> Response:
        proposal = get_or_404(self.rows(), id)
        reasons = {
            **dict.fromkeys(["change", "discard"], proposals.why_not_change(self.user, proposal)),
            "approve": proposals.why_not_approve(self.user, proposal),
            "request_changes": proposals.why_not_request_changes(self.user, proposal),
        }
        bearings = proposals.bearings(proposal) if proposal.is_open else []
        return self.answer(self.detail_shape, proposal, status, bearings=bearings, why_not=reasons)


def _with_verbs_answering(shape: type[StrictSerializer]) -> Any:
    return extend_schema_view(
        retrieve=extend_schema(responses=shape),
        discard=extend_schema(request=VersionedSerializer, responses=shape),
        approve=extend_schema(request=ApprovalSerializer, responses=shape),
        request_changes=extend_schema(request=ChangesWantedSerializer, responses=shape),
    )


@extend_schema(tags=["Desk: rule book"])
@_with_verbs_answering(RuleSetDetailSerializer)
class RuleSetViewSet(ProposalViewSet):
    model, detail_shape = RuleSet, RuleSetDetailSerializer

    @extend_schema(parameters=[ProposalQuerySerializer], responses=page_of(RuleSetSerializer))
    def list(self, request: Request) -> Response:
        """List the exchange's own rule sets, proposed and decided"""
        return self.answer_page(RuleSetSerializer, self.rows(), ProposalQuerySerializer)

    @extend_schema(
        request=NewRuleSetSerializer,
        responses={201: RuleSetDetailSerializer},
        examples=[OpenApiExample("Illustrative", EXAMPLE, request_only=True)],
    )
    def create(self, request: Request) -> Response:
        """Propose a rule set

        A key that `rules` leaves out stays as in the set that would otherwise apply on `effective_from`.
        """
        given, sets = self.body(NewRuleSetSerializer), rulebook.rule_sets()
        before = core.rules_on(max(given["effective_from"], sets[0].effective_from), sets)
        return self.show(proposals.propose_rules(self.user, _changed(before, given), reason=given["reason"]).pk, 201)

    @extend_schema(request=RuleSetChangeSerializer, responses=RuleSetDetailSerializer)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change an undecided rule set, and put it before the approvers again"""
        old, given = get_or_404(self.rows(), id), self.body(RuleSetChangeSerializer)
        rules, reason = _changed(old.parsed, given), given.get("reason", old.reason)
        proposals.propose_rules(self.user, rules, reason=reason, instead_of=old, version=given["version"])
        return self.show(id)


@extend_schema(tags=["Desk: rule book"])
@_with_verbs_answering(ClosedDayDetailSerializer)
class ClosedDayViewSet(ProposalViewSet):
    model, detail_shape = ClosedDay, ClosedDayDetailSerializer

    @extend_schema(parameters=[ClosedDayQuerySerializer], responses=page_of(ClosedDaySerializer))
    def list(self, request: Request) -> Response:
        """List the closed days, proposed and decided"""
        return self.answer_page(ClosedDaySerializer, self.rows(), ClosedDayQuerySerializer)

    @extend_schema(request=NewClosedDaySerializer, responses={201: ClosedDayDetailSerializer})
    def create(self, request: Request) -> Response:
        """Propose that a market is closed on a day, or open after all"""
        return self.show(proposals.propose_day(self.user, **self.body(NewClosedDaySerializer)).pk, 201)

    @extend_schema(request=ClosedDayChangeSerializer, responses=ClosedDayDetailSerializer)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change an undecided closed day, and put it before the approvers again"""
        old = get_or_404(self.rows(), id)
        kept = {name: getattr(old, name) for name in ("market", "day", "reopens", "reason")}
        proposals.propose_day(self.user, instead_of=old, **kept | self.body(ClosedDayChangeSerializer))
        return self.show(id)


@extend_schema(tags=["Desk: rule book"])
class RuleBookViewSet(BaseViewSet):
    permission_classes = [StaffReadManagersWrite]

    @extend_schema(operation_id="desk_rule_book_retrieve", parameters=[DayQuerySerializer], responses=InForceSerializer)
    def list(self, request: Request) -> Response:
        """Read the rules in force on a day, built in or the exchange's own"""
        day = self.query(DayQuerySerializer).get("day", clock.today())
        rules = core.rules_on(day, rulebook.rule_sets())
        closed_days = {market: sorted(rulebook.closed_days(market)) for market in MARKETS}
        found = {"day": day, "rules": rules.to_json(), "lines": rule_table.lines(rules), "closed_days": closed_days}
        return self.answer(InForceSerializer, found)


def _changed(rules: core.Rules, given: dict[str, Any]) -> core.Rules:
    changes = {key: value for key, value in given.get("rules", {}).items() if value is not None}
    changes |= {key: str(given[key]) for key in ("name", "effective_from") if key in given}
    return core.Rules.from_json(rules.to_json() | changes)
