"""From the desk's records to the facts that a notice is worded from."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from accounts.models import User
from adjustments import core
from adjustments.models import Calculation, Event, MarketValue, Series
from adjustments.services import calculations, inputs, isins, register
from common import clock
from notices.facts import BasketFacts, Citation, EventFacts, Facts, NewIsin, OtherAdjustment, Person
from notices.models import Notice, Publication

Kind, Stage = Notice.Kind, Notice.Stage


def publications_of(*events: Event) -> QuerySet[Publication]:
    """Oldest first, and without their snapshots until those are used."""
    notices = Notice.objects.filter(events__in=[event.pk for event in events if event.pk]).values("pk")
    return Publication.objects.filter(notice__in=notices).select_related("notice").defer("snapshot")


def last_published(event: Event, stage: str) -> Publication | None:
    return publications_of(event).filter(notice__stage=stage).last()


def announced_terms(event: Event) -> dict[str, Any] | None:
    """`Event.announced` as it was when members were last told; none if they have not been."""
    announcement = last_published(event, Stage.ANNOUNCEMENT)
    return announcement.notice.current.basis["events"][str(event.pk)]["announced"] if announcement else None


def same_day_events(event: Event) -> QuerySet[Event]:
    return Event.objects.same_day_as(event)


def facts_for(notice: Notice, events: Sequence[Event]) -> Facts:
    """Neither the notice nor its events need be stored, so that a form can show the notice as it is typed."""
    event, kind = events[0], _kind(notice.stage, events)
    earlier = list(publications_of(*events))
    # A correction is compared with the result that it corrects, not with the ISINs that followed it.
    previous = [each for each in earlier if each.kind != Kind.NEW_ISINS][-1:]
    reasons: dict[str, str] = {Kind.CORRECTION: event.correction_reason, Kind.WITHDRAWAL: event.withdrawal_reason}
    return Facts(
        kind=str(kind),
        day=clock.today(),
        events=tuple(_event_facts(each, notice.stage) for each in events),
        cites=tuple(
            Citation(number=each.number, kind=each.kind, published_on=clock.day_of(each.published_at))
            for each in earlier
        ),
        previous=previous[0].snapshot if previous else None,
        reason=reasons.get(kind, ""),
        paragraph=notice.paragraph,
        contacts=_people(notice.contact_ids),
        signatories=_people(notice.signatory_ids),
    )


def _kind(stage: str, events: Sequence[Event]) -> Notice.Kind:
    event = events[0]
    if stage == Stage.WITHDRAWAL:
        return Kind.WITHDRAWAL
    if stage == Stage.ISINS:
        return Kind.NEW_ISINS
    if stage == Stage.RESULT:
        if event.state == Event.State.CORRECTING:
            return Kind.CORRECTION
        return Kind.FINAL if calculations.adjusts(_calculation(event)) else Kind.NO_ADJUSTMENT
    if publications_of(event).exists():
        return Kind.UPDATE
    alternatives = core.alternatives(inputs.terms_request(event))
    if any(alternative.method != "none" for alternative in alternatives):
        return Kind.ANTICIPATED
    return Kind.ANTICIPATED if register.series_before(event, of_type=Series.Type.GROSS_RETURN) else Kind.NO_ADJUSTMENT


def _calculation(event: Event) -> Calculation:
    calculation = calculations.current(event)
    assert calculation, "Only an event with a calculation has a result to word."
    return calculation


def _event_facts(event: Event, stage: str) -> EventFacts:
    outcome: dict[str, Any] = (
        _result_facts(_calculation(event)) if stage == Stage.RESULT else {"request": inputs.terms_request(event)}
    )
    return EventFacts(
        event_id=event.pk or 0,
        underlying_id=event.underlying_id,
        company=event.underlying.company,
        tickers=tuple(event.underlying.ticker_codes),
        press_release_date=event.press_release_date,
        meeting=event.meeting,
        meeting_date=event.meeting_date,
        meeting_outcome=str(event.meeting_outcome),
        regulatory_conditions=event.regulatory_conditions,
        share_class=event.share_class,
        other_company=event.other_company,
        basket_date=event.basket_date,
        fixing_source=event.fixing_source,
        fixing_time=f"{event.fixing_time:%H:%M}" if event.fixing_time else "",
        rule_reference=event.rule_reference,
        other_adjustments=tuple(_other_adjustment(event, other) for other in same_day_events(event)),
        new_isins=_new_isins(event) if stage == Stage.ISINS else (),
        **outcome,
    )


def _result_facts(calculation: Calculation) -> dict[str, Any]:
    working = calculations.working_of(calculation)
    prices = calculation.market_values.filter(kind__in=[MarketValue.Kind.VWAP_CUM, MarketValue.Kind.VWAP_EX])
    return {
        "request": working.request,
        "result": working.result,
        "no_trades_reason": " ".join(price.no_trades_reason for price in prices if price.no_trades_reason),
        "baskets": tuple(
            BasketFacts(
                ticker=basket["ticker"],
                isin=basket["isin"],
                old_shares=dict(sorted(basket["old_shares"].items())),
                new_shares=dict(sorted(basket["new_shares"].items())),
                is_new=basket["composition_id"] is None,
            )
            for basket in calculation.baskets
        ),
    }


def _other_adjustment(event: Event, other: Event) -> OtherAdjustment:
    first = publications_of(other).first()
    return OtherAdjustment(
        name=other.name, number=first.number if first else "", runs_first=other.sequence < event.sequence
    )


def _new_isins(event: Event) -> tuple[NewIsin, ...]:
    rows = [(pending.series.predecessor or pending.series, pending) for pending in isins.pending(event)]
    return tuple(
        NewIsin(old_name=old.name, old_isin=old.isin, new_name=pending.series.name, new_isin=pending.isin)
        for old, pending in rows
    )


def _people(ids: Sequence[int]) -> tuple[Person, ...]:
    users = User.objects.in_bulk(ids)
    return tuple(
        Person(name=user.name, department=user.department, telephone=user.telephone, email=user.email)
        for user in map(users.__getitem__, ids)
    )
