"""Positions against a notice that has its result. Each series' figures are the notice's own."""

from dataclasses import replace
from decimal import Decimal

from adjustments import core
from members.services.positions.holding import Adjuster
from notices.document import Subject


def adjuster_of(subject: Subject) -> Adjuster:
    # A gross return series makes the calculation take in the exchange rate, even where no factor needs it.
    gross = [row for row in subject.series if row.type == "gross_return" and row.changed][:1]
    series = [{"type": row.type, "price": row.old_price, "contract_size": row.old_size} for row in gross]
    request = core.request_from_json({**subject.request_json(), "series": series})
    factor = Decimal(subject.factor) if subject.factor else None
    return Adjuster(request, replace(core.calculate(request), factor=factor))
