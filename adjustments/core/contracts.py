"""What an adjustment does to one series, one trade and one basket holding."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from adjustments.core.alternative import Alternative
from adjustments.core.figures import check_figure, fixed, round_half_up, unrounded
from adjustments.core.request import Request, Series
from adjustments.core.result import Result, SeriesResult
from common.refusal import Refusal


@dataclass(frozen=True)
class Adjustment:
    """An alternative's exact figures, worked out once for all series. `factor` is the rounded one."""

    request: Request
    alternative: Alternative
    factor: Fraction | None
    deduction: Fraction | None
    basket_ratio: Fraction | None

    @classmethod
    def of(cls, request: Request, alternative: Alternative, factor: Decimal | None) -> "Adjustment":
        deduction, ratio = alternative.gross_return_deduction, alternative.basket_ratio
        return cls(
            request,
            alternative,
            factor=None if factor is None else Fraction(factor),
            deduction=deduction.evaluate() if deduction and deduction.is_known else None,
            basket_ratio=ratio.evaluate() if ratio else None,
        )

    def deducts_from(self, type: str) -> bool:
        return type == "gross_return" and self.alternative.gross_return_deduction is not None

    def exact_price(self, price: Decimal, type: str) -> Fraction | None:
        """None where the price stays."""
        if not self.deducts_from(type):
            return None if self.factor is None else Fraction(price) * self.factor
        if self.deduction is None:
            raise Refusal("A gross return price needs the exchange rate.", field="fx_rate")
        return Fraction(price) - self.deduction

    def apply(self, series: Series) -> SeriesResult:
        """The series' new figures and ticker. Its name comes afterwards."""
        ticker = series.ticker or self.request.underlying.ticker
        if series.expires_before(self.request.ex_date):
            return _left_alone(series, ticker, f"Expires on {series.expiry}, before the ex-date.")
        if self.basket_ratio is not None:
            return self._into_basket(series, ticker, self.basket_ratio)
        exact_price = self.exact_price(series.price, series.type)
        if exact_price is None:
            return _left_alone(series, ticker, "The rules give no adjustment.")

        exact_size, size, multiplier = Fraction(series.contract_size), series.contract_size, Decimal(1)
        if self.factor is not None and not self.deducts_from(series.type):
            multiplier = self.alternative.contracts_multiplier
            exact_size /= self.factor * int(multiplier)
            size = round_half_up(exact_size, self.request.rules.size_decimals)
        price = _settled(series.settled_price, self.request.price_decimals, "settled_price")
        price = price or round_half_up(exact_price, self.request.price_decimals)
        size = _settled(series.settled_size, self.request.rules.size_decimals, "settled_size") or size
        return SeriesResult(
            old=series,
            changed=True,
            name="",
            ticker=self.alternative.moves_to or ticker,
            price=price,
            contract_size=size,
            contracts_multiplier=multiplier,
            unrounded_price=unrounded(exact_price),
            unrounded_size=unrounded(exact_size),
            value_change=unrounded((Fraction(price) * Fraction(size) - exact_price * exact_size) * int(multiplier)),
            note="Settled by the desk." if series.settled_price or series.settled_size or series.settled_name else "",
        )

    def holding(self, shares: Decimal, ticker: str) -> dict[str, Decimal]:
        """What so many shares become, by ticker."""
        if not ticker:
            raise Refusal("A basket lists its shares by ticker, so the underlying needs one.", field="ticker")
        decimals, new_ticker = self.request.rules.size_decimals, self.request.terms.new_ticker
        if self.basket_ratio is not None:
            if new_ticker == ticker:
                raise Refusal(f"The new share needs a ticker other than the old share's, {ticker}.", field="ticker")
            return {ticker: shares, new_ticker: round_half_up(Fraction(shares) * self.basket_ratio, decimals)}
        if self.factor is None:
            return {ticker: shares}
        return {self.alternative.moves_to or ticker: round_half_up(Fraction(shares) / self.factor, decimals)}

    def _into_basket(self, series: Series, ticker: str, ratio: Fraction) -> SeriesResult:
        size, new_ticker = series.contract_size, self.request.terms.new_ticker
        deliverable = self.holding(size, self.request.underlying.ticker or ticker)
        exact, given = unrounded(Fraction(size) * ratio), deliverable[new_ticker]
        return SeriesResult(
            old=series,
            changed=True,
            name="",
            ticker=self.request.basket_tickers.get(size, ticker),
            price=series.price,
            contract_size=size,
            deliverable=deliverable,
            unrounded_price=series.price,
            unrounded_size=size,
            note="" if exact == given else f"{fixed(exact)} {new_ticker} shares are rounded to {fixed(given)}.",
        )


def adjust_price(request: Request, result: Result, price: Decimal, type: str = "forward") -> Decimal:
    """One trade's new price. Forwards and futures are rounded trade by trade, never as a net position."""
    check_figure(price, "price", "The price")
    exact = Adjustment.of(request, result.alternative, result.factor).exact_price(price, type)
    return price if exact is None else round_half_up(exact, request.price_decimals)


def adjust_holding(request: Request, result: Result, shares: Decimal) -> dict[str, Decimal]:
    """What a basket's holding of this share becomes. The basket's prices and number of contracts stay."""
    check_figure(shares, "shares", "The number of shares", may_be_zero=True)
    return Adjustment.of(request, result.alternative, result.factor).holding(shares, request.underlying.ticker)


def _settled(figure: Decimal | None, decimals: int, field: str) -> Decimal | None:
    if figure is None:
        return None
    padded = round_half_up(figure, decimals)
    if padded != figure:
        raise Refusal(f"The settled figure {fixed(figure)} may have at most {decimals} decimals.", field=field)
    return padded


def _left_alone(series: Series, ticker: str, note: str) -> SeriesResult:
    return SeriesResult(
        old=series,
        changed=False,
        name=series.name,
        ticker=ticker,
        price=series.price,
        contract_size=series.contract_size,
        unrounded_price=series.price,
        unrounded_size=series.contract_size,
        note=note,
    )
