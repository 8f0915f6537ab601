"""Whole stories for the members' tests, told through the desk's services. All figures are illustrative."""

from datetime import date
from decimal import Decimal
from itertools import count
from unittest import mock

from stdnum import isin

from adjustments.services import isins, overrides, series
from members.services.archive import catalogue
from notices.models import Notice
from notices.services import event_actions as verbs
from tests import desk

ANNOUNCED = "2026-02-03 10:00"
EVENING = "2026-03-19 19:45"
MORNING_AFTER = "2026-03-20 08:00"
EX_EVENING = "2026-03-20 19:45"

_serials = count(1)


def an_isin():
    stem = f"SE99{next(_serials):07}"
    return stem + isin.calc_check_digit(stem)


def quick_pdfs():
    return mock.patch("notices.pdf.render", lambda document, logo: f"%PDF {document.number} {document.title}".encode())


class Exchange:
    """Each verb publishes a notice and returns it as members get it; with `release=False`, the Publication."""

    def __init__(self, manager, approver):
        self.manager, self.approver = manager, approver

    def share(self, ticker="ABC", *, gross_return=False, **fields):
        """A call at 100 with an ISIN, a put at 120 and a forward, all of 100 shares and expiring in December 2026."""
        with desk.at(ANNOUNCED):
            underlying = desk.share(self.manager, ticker, names=[], **fields)
            common = {"contract_size": Decimal(100), "expiry": date(2026, 12, 18)}
            listings = [
                series.Listing(name=f"{ticker}6L100", isin=an_isin(), **common),
                series.Listing(name=f"{ticker}6X120", **common),
                series.Listing(name=f"{ticker}6X", type="forward", price=Decimal("101.00"), **common),
            ]
            if gross_return:
                listings += [series.Listing(name=f"3{ticker}6X", type="gross_return", price=Decimal(99), **common)]
            series.add_series(self.manager, underlying, listings)
        return underlying

    def event(self, underlying=None, terms=None, **fields):
        """By default an extraordinary dividend of 5 in a new share ABC, with the ex-date 20 March 2026."""
        underlying = underlying or self.share()
        with desk.at(ANNOUNCED):
            return desk.event(self.manager, underlying, terms, rule_reference="Illustrative", **fields)

    def announce(self, event, **options):
        with desk.at(ANNOUNCED):
            return self.publish(event, Notice.Stage.ANNOUNCEMENT, **options)

    def update(self, event, *, release=True, **fields):
        with desk.at(ANNOUNCED):
            desk.change(self.manager, event, **fields)
        return self.announce(event, release=release)

    def run(self, event, *, at=EVENING, **figures):
        """Enter the market data and let the worker draft the result."""
        with desk.at(at):
            for kind, value in figures.items():
                desk.enter(self.manager, event, kind, value)
            desk.work()

    def adjust(self, event, *, at=EVENING, release=True, **figures):
        self.run(event, at=at, **figures)
        with desk.at(at):
            return self.publish(event, Notice.Stage.RESULT, release=release)

    def name_basket(self, event, ticker):
        with desk.at(EVENING):
            event.refresh_from_db()
            overrides.name_basket(
                self.manager, event, contract_size=Decimal(100), ticker=ticker, isin=an_isin(), version=event.version
            )

    def correct(self, event, *, release=True, **figures):
        with desk.at(MORNING_AFTER):
            event.refresh_from_db()
            verbs.start_correction(self.manager, event, version=event.version, reason="The VWAP was wrong.")
        return self.adjust(event, at=MORNING_AFTER, release=release, **figures)

    def give_isins(self, event, by_name, *, release=True):
        with desk.at(MORNING_AFTER):
            event.refresh_from_db()
            isins.enter_isins(self.manager, event, by_name)
            desk.work()
            return self.publish(event, Notice.Stage.ISINS, release=release)

    def withdraw(self, event, *, at=ANNOUNCED, **options):
        with desk.at(at):
            event.refresh_from_db()
            verbs.withdraw_event(self.manager, event, version=event.version, reason="The board has called it off.")
            return self.publish(event, Notice.Stage.WITHDRAWAL, **options)

    def gross_return_evening(self, *tickers):
        """One final notice on ordinary dividends of 2, 3, … in these shares. Returns it and the events."""
        events = [
            self.event(self.share(ticker, gross_return=True), {"kind": "dividend", "ordinary": str(amount)})
            for amount, ticker in enumerate(tickers, 2)
        ]
        self.announce(events[0])
        self.run(events[0])
        with desk.at(EVENING):
            first, *others = (desk.draft(event, Notice.Stage.RESULT) for event in events)
            verbs.combine(self.manager, first, others, version=first.version)
            return self.publish(events[0], Notice.Stage.RESULT), events

    def publish(self, event, stage, *, release=True):
        publication = desk.publish(self.manager, self.approver, desk.draft(event, stage), release=release)
        return catalogue.notices().get(publication=publication) if release else publication
