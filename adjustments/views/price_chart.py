"""Where things go in the chart of a day's prices. The template draws it; floats place marks and are never shown."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from adjustments.intake.trades import DayOfTrades

WIDTH, HEIGHT = 760, 280
LEFT, RIGHT, TOP, PRICE_FLOOR, FLOOR = 64, 748, 14, 204, 254
_TALLEST_BAR = 40
_MARGIN = 8


@dataclass(frozen=True)
class Mark:
    x: int
    y: int
    bar_top: int


@dataclass(frozen=True)
class Chart:
    marks: list[Mark]
    vwap_y: int
    prices: list[tuple[int, Decimal]]
    hours: list[tuple[int, str]]

    width, height, left, right, floor = WIDTH, HEIGHT, LEFT, RIGHT, FLOOR


def chart_of(trades: DayOfTrades) -> Chart:
    ticks = _price_ticks(min(point.price for point in trades.points), max(point.price for point in trades.points))

    def y(price: Decimal) -> int:
        return round(PRICE_FLOOR - (PRICE_FLOOR - TOP) * (price - ticks[0]) / (ticks[-1] - ticks[0]))

    def x(part: float) -> int:
        return round(LEFT + _MARGIN + (RIGHT - LEFT - 2 * _MARGIN) * part)

    first, last, count = trades.first, trades.last, len(trades.points)
    if first and last and first < last:
        parts = [((point.at or first) - first) / (last - first) for point in trades.points]
        hours = [(x((at - first) / (last - first)), f"{at:%H:%M}") for at in _time_ticks(first, last)]
    else:
        parts, hours = [(index + 0.5) / count for index in range(count)], []
    largest = max(point.volume for point in trades.points)
    marks = [
        Mark(x(part), y(point.price), FLOOR - max(1, _TALLEST_BAR * point.volume // largest))
        for part, point in zip(parts, trades.points, strict=True)
    ]
    return Chart(marks, y(trades.vwap), [(y(tick), tick) for tick in ticks], hours)


def _price_ticks(low: Decimal, high: Decimal) -> list[Decimal]:
    """Round prices from below the lowest to above the highest, 1, 2 or 5 units apart."""
    rough = (high - low) / 4 or high / 100 or Decimal(1)
    step = next(step for digit in (1, 2, 5, 10) if (step := Decimal(digit).scaleb(rough.adjusted())) >= rough)
    bottom = int((low / step).to_integral_value(ROUND_FLOOR))
    top = int((high / step).to_integral_value(ROUND_CEILING))
    room = bottom == top
    return [step.normalize() * index for index in range(bottom - room, top + room + 1)]


def _time_ticks(first: datetime, last: datetime) -> list[datetime]:
    if last - first < timedelta(hours=3):
        return [first, last]
    step = timedelta(hours=1 if last - first < timedelta(hours=11) else 3)
    start = first.replace(minute=0, second=0, microsecond=0)
    ticks = (start + step * index for index in range(25))
    return [at for at in ticks if first - timedelta(minutes=2) <= at <= last]
