"""Builders for tests. They go through the same services as a user. All market data and series are illustrative."""

from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal

import time_machine

from adjustments.models import Event
from adjustments.services import market_data, series, underlyings
from common.clock import STOCKHOLM
from jobs.models import Mail
from jobs.runner import run_due
from notices import checks
from notices.models import Notice
from notices.services import event_actions, signoff

EX_DATE = date(2026, 3, 20)
EVENING = "2026-03-19 19:30"


@contextmanager
def at(moment):
    """Stop the clock at a Stockholm time, such as "2026-03-19 19:30"."""
    with time_machine.travel(datetime.fromisoformat(moment).replace(tzinfo=STOCKHOLM).timestamp(), tick=False):
        yield


def work():
    """Do what the workers would."""
    run_due(raise_errors=True)


def share(manager, ticker="ABC", *, names=None, size="100", **fields):
    """An underlying with options. By default two, at 100 and 120, that expire in December 2026."""
    defaults = {"company": f"{ticker.title()} Industries AB", "market": "XSTO", "currency": "SEK"}
    underlying = underlyings.add_underlying(manager, tickers=fields.pop("tickers", [ticker]), **defaults | fields)
    names = [f"{ticker}6L100", f"{ticker}6X120"] if names is None else names
    series.add_series(manager, underlying, [series.Listing(name=name, contract_size=Decimal(size)) for name in names])
    return underlying


def event(manager, underlying, terms=None, **fields) -> Event:
    """By default an extraordinary dividend of 5 with the ex-date EX_DATE. Its anticipated notice is a draft."""
    defaults = {"press_release_date": date(2026, 2, 2), "ex_date": EX_DATE}
    terms = terms or {"kind": "dividend", "extraordinary": "5"}
    return event_actions.enter_event(manager, underlying, terms=terms, **defaults | fields).event


def change(manager, event, **fields):
    event.refresh_from_db()
    event_actions.change_event(manager, event, version=event.version, **fields)


def enter(manager, event, kind="vwap_cum", value="100", **details):
    return market_data.enter_value(manager, event, kind, Decimal(value), **details)


def draft(event, stage=None) -> Notice:
    """The event's newest unpublished notice, at one stage if that is given."""
    notices = Notice.objects.unpublished().filter(events=event)
    return (notices.filter(stage=stage) if stage else notices).latest("pk")


def explain_warnings(user, notice):
    notice.refresh_from_db()
    for finding in checks.findings(notice):
        if finding.blocks and not finding.is_error:
            signoff.explain(user, notice, key=finding.key, reason="Checked against the press release.")


def submit(manager, notice):
    explain_warnings(manager, notice)
    if notice.state != Notice.State.IN_REVIEW:
        signoff.submit(manager, notice, version=notice.version)
    return notice


def publish(manager, approver, notice, *, release=True):
    """Submit and approve. With `release`, the PDF is rendered too, so that members see the notice."""
    submit(manager, notice)
    publication = signoff.approve(approver, notice, version=notice.version)
    if release:
        work()
    return publication


def subjects_mailed_to(user):
    """Oldest first, and each as far as its colon: "To approve"."""
    return [mail.subject.split(":")[0] for mail in Mail.objects.filter(to=[user.email]).order_by("pk")]


def adjust(manager, approver, event, vwap="100"):
    """From the VWAP to the published final notice. The clock must be past the event's run."""
    if vwap:
        enter(manager, event, value=vwap)
    work()
    publication = publish(manager, approver, draft(event, Notice.Stage.RESULT))
    event.refresh_from_db()
    return publication
