"""Positions in a basket that holds the notice's share. No table lists those series: only what they deliver changes."""

from dataclasses import dataclass
from decimal import Decimal

from adjustments.core.names import OPTION_TYPES
from adjustments.intake.positions import Position
from members.services.archive import baskets, lineage
from members.services.positions.holding import Holding, is_on, not_found
from notices.document import SeriesRow, Shares, Subject


@dataclass(frozen=True)
class TouchedBasket:
    ticker: str
    subject: Subject
    deliverable: Shares  # empty until there is a result
    series: dict[str, SeriesRow]  # those that it was made with, by name and by ISIN

    def holding(self, position: Position) -> Holding | None:
        """None where the position is not in this basket."""
        if position.name and not is_on(position.name, self.ticker):
            return None
        row = self.series.get(position.name or position.isin)
        if not position.name and row is None:
            return None
        if not self.deliverable:
            return not_found(position, f"Its basket holds {self.subject.company}. The final notice gives any change.")
        row = row or SeriesRow(new_name=position.name)  # listed since the basket was made
        if position.isin and row.new_isin not in ("", position.isin):
            return not_found(position, f"The name and the ISIN disagree: {row.new_name} is {row.new_isin}.")
        price = Decimal(row.new_price) if row.type in OPTION_TYPES else position.price if row.type else None
        size = Decimal(row.new_size) if row.new_size else None
        return Holding(
            position=position,
            status="adjusted",
            note="Only the basket changes.",
            contract_id=row.contract_id,
            currency=self.subject.currency,
            type=row.type,
            old_name=row.new_name,
            old_isin=position.isin or row.new_isin,
            old_price=price,
            old_size=size,
            new_name=row.new_name,
            new_isin=position.isin or row.new_isin,
            new_contracts=position.contracts,
            new_price=price,
            new_size=size,
            deliverable=self.deliverable,
        )


def touched_by(subject: Subject) -> list[TouchedBasket]:
    if subject.method or subject.withdrawal_cause:
        changed = {basket.ticker: basket.new_shares for basket in subject.baskets if not basket.is_new}
    else:
        changed = dict.fromkeys(baskets.holding(subject.tickers), ())
    return [TouchedBasket(ticker, subject, shares, _series_of(ticker)) for ticker, shares in changed.items()]


def _series_of(ticker: str) -> dict[str, SeriesRow]:
    made = baskets.as_made(ticker)
    rows = lineage.with_isins(made.event, [series.row for series in made.event.series.all()]) if made else []
    return {code: row for row in rows if is_on(row.new_name, ticker) for code in (row.new_name, row.new_isin) if code}
