"""Rule sets and closed days. A product manager proposes, and someone else approves."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.fields import Approval, ChangesWanted, Id, OptionalText, Person, Shape, Versioned, why_not
from accounts.api.paging import PageQuery, page_of
from accounts.api.permissions import Approvers, StaffReadManagersWrite
from accounts.api.routes import Routes, one
from adjustments import core
from adjustments.api.fields import Rules
from adjustments.core.calendars import MARKETS
from adjustments.models import ClosedDay, RuleSet
from adjustments.services import proposals, rulebook
from common import clock
from common.refusal import NotAllowed

EXAMPLE = {"name": "From 2030", "effective_from": "2030-01-01", "rules": {"price_decimals": "3"}, "reason": "Example."}


class ProposalShape(Shape):
    id = Id()
    version = Id()
    state = serializers.ChoiceField(proposals.State.values)
    reason = OptionalText()
    contributors = Person(many=True, help_text="None of them may approve it.")
    proposed_at = serializers.DateTimeField()
    decided_by = Person(allow_null=True)
    decided_at = serializers.DateTimeField(allow_null=True)
    comment = OptionalText()


class BearingShape(Shape):
    event = Id(source="event.pk")
    effect = serializers.CharField()


class ProposalDetail(Shape):
    bearings = BearingShape(many=True, help_text="What approval would do to the open events.")
    why_not = why_not("Proposal", "change", "discard", "approve", "request_changes")


class RuleSetShape(ProposalShape):
    name = serializers.CharField()
    effective_from = serializers.DateField()
    rules = Rules()


class RuleSetDetail(RuleSetShape, ProposalDetail):
    pass


class NewRuleSet(Shape):
    name = serializers.CharField()
    effective_from = serializers.DateField()
    rules = Rules()
    reason = serializers.CharField()


class RuleSetChange(Versioned):
    name = serializers.CharField(required=False)
    effective_from = serializers.DateField(required=False)
    rules = Rules(required=False)
    reason = serializers.CharField(required=False)


class ClosedDayShape(ProposalShape):
    market = serializers.ChoiceField(list(MARKETS))
    day = serializers.DateField()
    reopens = serializers.BooleanField(help_text="It takes back an earlier closure of the same day.")


class ClosedDayDetail(ClosedDayShape, ProposalDetail):
    pass


class NewClosedDay(Shape):
    market = serializers.ChoiceField(list(MARKETS))
    day = serializers.DateField()
    reopens = serializers.BooleanField(default=False)
    reason = serializers.CharField()


class ClosedDayChange(Versioned):
    market = serializers.ChoiceField(list(MARKETS), required=False)
    day = serializers.DateField(required=False)
    reopens = serializers.BooleanField(required=False)
    reason = serializers.CharField(required=False)


class ProposalQuery(PageQuery):
    state = serializers.ChoiceField(proposals.State.values, required=False)


class ClosedDayQuery(ProposalQuery):
    market = serializers.ChoiceField(list(MARKETS), required=False)


class DayQuery(Shape):
    day = serializers.DateField(required=False, help_text="By default today.")


class InForce(Shape):
    day = serializers.DateField()
    rules = Rules()
    closed_days = serializers.DictField(
        child=serializers.ListField(child=serializers.DateField()),
        help_text="By market, every approved closure beyond its calendar.",
    )


class ProposalRoutes(Routes):
    permission_classes = [StaffReadManagersWrite]
    model: type[RuleSet | ClosedDay]
    detail_shape: type[Shape]

    def retrieve(self, request: Request, id: int) -> Response:
        """Read a proposal"""
        return self.show(id)

    @action(["post"], detail=True)
    def discard(self, request: Request, id: int) -> Response:
        """Discard an undecided proposal"""
        proposals.discard(self.user, one(self.rows(), id), **self.body(Versioned))
        return self.show(id)

    @action(["post"], detail=True, permission_classes=[Approvers])
    def approve(self, request: Request, id: int) -> Response:
        """Approve a proposal, which gives it effect

        Nobody approves their own: that is a 403.
        """
        proposal = one(self.rows(), id)
        if proposal.state == proposals.State.IN_REVIEW and (reasons := proposals.why_not_approve(self.user, proposal)):
            raise NotAllowed(" ".join(reasons))
        proposals.approve(self.user, proposal, **self.body(Approval))
        return self.show(id)

    @action(["post"], detail=True, url_path="request-changes", permission_classes=[Approvers])
    def request_changes(self, request: Request, id: int) -> Response:
        """Send a proposal back for changes"""
        proposals.request_changes(self.user, one(self.rows(), id), **self.body(ChangesWanted))
        return self.show(id)

    def rows(self) -> QuerySet[Any]:
        return self.model.objects.select_related("decided_by").prefetch_related("contributors")

    def show(self, id: int, status: int = 200) -> Response:
        proposal = one(self.rows(), id)
        reasons = {
            **dict.fromkeys(["change", "discard"], proposals.why_not_change(self.user, proposal)),
            "approve": proposals.why_not_approve(self.user, proposal),
            "request_changes": proposals.why_not_request_changes(self.user, proposal),
        }
        bearings = proposals.bearings(proposal) if proposal.is_open else []
        return self.answer(self.detail_shape, proposal, status, bearings=bearings, why_not=reasons)


def _with_verbs_answering(shape: type[Shape]) -> Any:
    return extend_schema_view(
        retrieve=extend_schema(responses=shape),
        discard=extend_schema(request=Versioned, responses=shape),
        approve=extend_schema(request=Approval, responses=shape),
        request_changes=extend_schema(request=ChangesWanted, responses=shape),
    )


@extend_schema(tags=["Desk: rule book"])
@_with_verbs_answering(RuleSetDetail)
class RuleSetRoutes(ProposalRoutes):
    model, detail_shape = RuleSet, RuleSetDetail

    @extend_schema(parameters=[ProposalQuery], responses=page_of(RuleSetShape))
    def list(self, request: Request) -> Response:
        """List the exchange's own rule sets, proposed and decided"""
        return self.answer_page(RuleSetShape, self.rows(), ProposalQuery)

    @extend_schema(
        request=NewRuleSet,
        responses={201: RuleSetDetail},
        examples=[OpenApiExample("Illustrative", EXAMPLE, request_only=True)],
    )
    def create(self, request: Request) -> Response:
        """Propose a rule set

        A key that `rules` leaves out stays as in the set that would otherwise apply on `effective_from`.
        """
        given, sets = self.body(NewRuleSet), rulebook.rule_sets()
        before = core.rules_on(max(given["effective_from"], sets[0].effective_from), sets)
        return self.show(proposals.propose_rules(self.user, _changed(before, given), reason=given["reason"]).pk, 201)

    @extend_schema(request=RuleSetChange, responses=RuleSetDetail)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change an undecided rule set, and put it before the approvers again"""
        old, given = one(self.rows(), id), self.body(RuleSetChange)
        rules, reason = _changed(old.parsed, given), given.get("reason", old.reason)
        proposals.propose_rules(self.user, rules, reason=reason, instead_of=old, version=given["version"])
        return self.show(id)


@extend_schema(tags=["Desk: rule book"])
@_with_verbs_answering(ClosedDayDetail)
class ClosedDayRoutes(ProposalRoutes):
    model, detail_shape = ClosedDay, ClosedDayDetail

    @extend_schema(parameters=[ClosedDayQuery], responses=page_of(ClosedDayShape))
    def list(self, request: Request) -> Response:
        """List the closed days, proposed and decided"""
        return self.answer_page(ClosedDayShape, self.rows(), ClosedDayQuery)

    @extend_schema(request=NewClosedDay, responses={201: ClosedDayDetail})
    def create(self, request: Request) -> Response:
        """Propose that a market is closed on a day, or open after all"""
        return self.show(proposals.propose_day(self.user, **self.body(NewClosedDay)).pk, 201)

    @extend_schema(request=ClosedDayChange, responses=ClosedDayDetail)
    def partial_update(self, request: Request, id: int) -> Response:
        """Change an undecided closed day, and put it before the approvers again"""
        old = one(self.rows(), id)
        kept = {name: getattr(old, name) for name in ("market", "day", "reopens", "reason")}
        proposals.propose_day(self.user, instead_of=old, **kept | self.body(ClosedDayChange))
        return self.show(id)


@extend_schema(tags=["Desk: rule book"])
class RuleBookRoutes(Routes):
    permission_classes = [StaffReadManagersWrite]

    @extend_schema(operation_id="desk_rule_book_retrieve", parameters=[DayQuery], responses=InForce)
    def list(self, request: Request) -> Response:
        """Read the rules in force on a day, built in or the exchange's own"""
        day = self.query(DayQuery).get("day", clock.today())
        rules = core.rules_on(day, rulebook.rule_sets()).to_json()
        closed_days = {market: sorted(rulebook.closed_days(market)) for market in MARKETS}
        return self.answer(InForce, {"day": day, "rules": rules, "closed_days": closed_days})


def _changed(rules: core.Rules, given: dict[str, Any]) -> core.Rules:
    changes = {key: value for key, value in given.get("rules", {}).items() if value is not None}
    changes |= {key: str(given[key]) for key in ("name", "effective_from") if key in given}
    return core.Rules.from_json(rules.to_json() | changes)
