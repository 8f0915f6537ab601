"""The exact VWAP of one share on one day, from lists of trades."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from operator import attrgetter, mul

from adjustments.core.figures import round_half_up
from adjustments.intake import limits
from adjustments.intake.codes import markets_named
from adjustments.intake.loading import read_tables
from adjustments.intake.questions import NO_OPTIONS, Options
from adjustments.intake.report import Report, some
from adjustments.intake.share_filter import Share, SharePicker
from adjustments.intake.sources import Progress, Source
from adjustments.intake.trade_history import standing
from adjustments.intake.trade_rows import TRADES, Trade, days_and_moments, trades_in, without_bare_total
from common.refusal import Refusal

_POINTS = 120
# Wide enough for the largest figures that a cell may hold, so that nothing is rounded before the division.
_EXACT = Context(prec=80)
# Oslo's continuous trading, the first of the four to end, runs until 16:20.
_LATE_IN_THE_DAY = time(16)


@dataclass(frozen=True)
class Point:
    """The trades of a few minutes."""

    at: datetime | None
    price: Decimal
    volume: int


@dataclass(frozen=True)
class DayOfTrades:
    vwap: Decimal
    # None if the files do not say.
    day: date | None
    count: int
    volume: int
    low: Decimal
    high: Decimal
    # At the market's own time; None if the files give no times.
    first: datetime | None
    last: datetime | None
    points: list[Point]
    report: Report


def read_trades(
    sources: Sequence[Source],
    share: Share,
    day: date | None,
    options: Options = NO_OPTIONS,
    progress: Progress | None = None,
    *,
    decimals: int = 8,
) -> DayOfTrades:
    """With no `day`, the files must hold only one."""
    report = Report()
    picker = SharePicker(share, options.share, report)
    days_seen: set[date | None] = set()
    lists = []
    bounds = {"most_rows": limits.TRADE_ROWS, "most_kept": limits.SHARE_TRADES}
    for table in read_tables(sources, TRADES, options, report, progress, isin=share.isin, **bounds):
        if not (table := picker.rows_of(without_bare_total(table, report))):
            continue
        days, moments = days_and_moments(table, share.zone)
        days_seen.update(days)
        rows = [row for row, its_day in enumerate(days) if its_day == day or not (day and its_day)]
        report.leave_out("Another day", count=len(table) - len(rows))
        if rows:
            lists.append(trades_in(table.only(rows), [moments[row] for row in rows], share.currency, report))

    files = some((source.name for source in sources), 3)
    dated = sorted(filter(None, days_seen))
    picker.ask_if_not_found(files)
    if not day and len(dated) > 1:
        raise Refusal(f"{files} has trades of several days ({some(dated)}). Give the ex-date, to say which counts.")
    if not (trades := standing(lists, report)):
        raise Refusal(_why_none(files, picker, day, dated, report))
    if None in days_seen:
        report.warn("The file does not say which day its trades are from. Check that it is the right one.")
    _check_venues(trades, share, report)
    return _summary(trades, None if None in days_seen else day or dated[0], decimals, report)


def _why_none(files: str, picker: SharePicker, day: date | None, dated: list[date], report: Report) -> str:
    share = picker.share
    if not picker.found:
        return f"{files} has no trades in {share}. They are all in other shares."
    if day and dated and day not in dated:
        return f"{files} has no trades in {share} on {day}, the day that is needed. They are from {some(dated)}."
    if picker.other_currencies and not dated:
        others = some(sorted(picker.other_currencies))
        return f"{files} has no trades in {share} in {share.currency}. They are in {others}."
    reasons = "; ".join(f"{reason.lower()}: {entry.count:,}" for reason, entry in report.left_out.items())
    return f"None of the trades in {files} counts towards the VWAP of {share} ({reasons})."


def _check_venues(trades: list[Trade], share: Share, report: Report) -> None:
    """Another market's file can hold the share in the right currency, as Nasdaq's does Norwegian shares."""
    venues = sorted({trade.venue for trade in trades} - {""})
    if venues and share.market and not any(share.market in markets_named(venue) for venue in venues):
        report.warn(
            f"The trades are from {some(venues)}, and the share's market is {share.market}. "
            "Check that this is that market's file."
        )
    elif len(venues) > 1:
        report.warn(f"Trades on several venues were counted: {some(venues)}.")


def _summary(trades: list[Trade], day: date | None, decimals: int, report: Report) -> DayOfTrades:
    times = [trade.at for trade in trades if trade.at]
    first, last = (min(times), max(times)) if len(times) == len(trades) else (None, None)
    if last and last.time() < _LATE_IN_THE_DAY:
        report.warn(f"The last trade is at {last:%H:%M}. Check that the files cover the whole day.")
    if first and last and first < last:
        trades, times = sorted(trades, key=attrgetter("at")), sorted(times)
        cuts = {bisect_left(times, first + (last - first) * step / _POINTS) for step in range(_POINTS)}
    else:
        times, cuts = [], {len(trades) * step // _POINTS for step in range(_POINTS)}
    prices: list[Decimal] = list(map(attrgetter("price"), trades))
    volumes: list[Decimal] = list(map(attrgetter("volume"), trades))
    low, high = min(prices), max(prices)
    if high > 2 * low:
        report.warn(f"The prices run from {low:f} to {high:f}. Check for a slipped decimal mark or another share.")
    points = [
        Point(times[start] if times else None, *_average(prices[start:end], volumes[start:end], decimals))
        for start, end in pairwise([*sorted(cuts), len(trades)])
    ]
    vwap, volume = _average(prices, volumes, decimals)
    return DayOfTrades(vwap, day, len(trades), volume, low, high, first, last, points, report)


def _average(prices: list[Decimal], volumes: list[Decimal], decimals: int) -> tuple[Decimal, int]:
    with localcontext(_EXACT):
        turnover, volume = sum(map(mul, prices, volumes)), int(sum(volumes))
    return round_half_up(Fraction(turnover) / volume, decimals), volume
