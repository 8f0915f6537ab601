"""Which of the reported trades stand: each once, as amended, and not if cancelled."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from itertools import compress, filterfalse, islice, pairwise
from operator import eq

from adjustments.core.figures import quote
from adjustments.intake.dates import day_and_time
from adjustments.intake.marks import Mark
from adjustments.intake.report import Report
from adjustments.intake.trade_rows import Trade, TradeList
from common.refusal import Refusal

REPEATED = "Repeats a trade"
_SAME_TIME = timedelta(minutes=1)


def standing(trades: TradeList, starts: list[int], report: Report) -> list[int]:
    """The rows of the order-book trades that stand. Each file's rows begin at one of `starts`."""
    histories = _histories(trades)
    latest = [_last_word(history, report) for history in histories]
    gone = {trade.row for history in histories for trade in history} - {trade.row for trade in latest}
    if "" in trades.ids and (len(starts) > 1 or any(trades.actions)):
        lists = [[trades[row] for row in range(start, end)] for start, end in pairwise([*starts, len(trades)])]
        known = [trade for each in lists for trade in each if trade.id and trade.row not in gone]
        # A list without ids may hold the same trades again, also as they were before an amendment.
        known += [
            each[0] for each, last in zip(histories, latest, strict=True) if _likeness(each[0]) != _likeness(last)
        ]
        unidentified = [[trade for trade in each if not trade.id] for each in lists]
        new = {trade.row for trade in _not_yet_seen(unidentified, Counter(map(_likeness, known)), report)}
        gone |= {trade.row for each in unidentified for trade in each} - new
    rows = range(len(trades))
    for row in sorted({*compress(rows, trades.actions), *compress(rows, trades.exclusions)} - gone):
        trade = trades[row]
        if reason := Mark.CANCELLED if trade.action is Mark.CANCELLED else trade.exclusion:
            report.leave_out(reason.value, trade.where)
            gone.add(row)
    return list(filterfalse(gone.__contains__, rows))


def _histories(trades: TradeList) -> list[list[Trade]]:
    """The rows that share their id and venue with another. A quote's id is no trade's."""
    ids = sorted(filter(None, trades.ids))
    repeated = set(compress(ids, map(eq, ids, islice(ids, 1, None))))
    histories = defaultdict(list)
    for row in compress(range(len(trades)), map(repeated.__contains__, trades.ids)) if repeated else ():
        if (trade := trades[row]).exclusion not in {Mark.QUOTE, Mark.TOTAL}:
            histories[trade.venue, trade.id].append(trade)
    return [history for history in histories.values() if len(history) > 1]


def _last_word(history: list[Trade], report: Report) -> Trade:
    originals = [trade for trade in history if trade.action is None]
    for other in originals[1:]:
        if not _same(originals[0], other):
            raise Refusal(
                f"Two different trades have the id {quote(other.id)}: {originals[0].where}, and {other.where}. "
                "A spreadsheet can round long ids; use the file as it was published."
            )
        if (
            abs(_published(other) - _published(originals[0])) > _SAME_TIME
            and other.published
            and originals[0].published
        ):
            report.warn(
                f"The trade on {originals[0].where}, was published again with no flag, and is counted once. "
                "Check that the file has its flags, which show cancellations."
            )
    distinct: dict[Hashable, Trade] = {}
    for trade in originals[:1] + [trade for trade in history if trade.action is not None]:
        # The later of two copies is kept, so that the order within a file still tells what came last.
        distinct.pop(key := (trade.action, trade.price, trade.volume, _published(trade)), None)
        distinct[key] = trade
    versions = sorted(distinct.values(), key=lambda trade: (trade.action is not None, _published(trade)))
    last = versions[-1]
    # An amendment is published as a cancellation of the old figures and the new ones, in either order.
    for trade in versions:
        is_pair = (
            last.action is Mark.CANCELLED and trade.action is Mark.AMENDED and _published(trade) == _published(last)
        )
        if is_pair and last.price and (trade.price, trade.volume) != (last.price, last.volume):
            last = trade
    report.leave_out(REPEATED, history[-1].where, len(history) - len(versions))
    for trade in versions:
        if trade is not last:
            report.leave_out((Mark.CANCELLED if last.action is Mark.CANCELLED else Mark.AMENDED).value, trade.where)
    return last


def _same(one: Trade, other: Trade) -> bool:
    apart = abs(one.at - other.at) if one.at and other.at else timedelta()
    return (one.price, one.volume) == (other.price, other.volume) and apart < _SAME_TIME


def _published(trade: Trade) -> datetime:
    """Only the order matters, and without a time of publication that is the order of the rows."""
    try:
        day, clock = day_and_time(trade.published, "day-first")
    except ValueError:
        day = clock = None
    moment = datetime.combine(day or date(2000, 1, 1), clock or time())
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _likeness(trade: Trade) -> Hashable:
    return trade.at and trade.at.replace(microsecond=0), trade.price, trade.volume


def _not_yet_seen(lists: list[list[Trade]], seen: Counter[Hashable], report: Report) -> Iterator[Trade]:
    """Without ids, two like rows in one file are two trades, and a like row in another file is the same trade."""
    timeless: list[Counter[Hashable]] = []
    for trades in filter(None, lists):
        _refuse_loose_changes(trades)
        if len(lists) == 1:
            yield from trades
            continue
        here = Counter(map(_likeness, trades))
        if not all(trade.at for trade in trades):
            if here in timeless:
                report.leave_out(REPEATED, trades[0].file, len(trades))
                continue
            report.warn("The files give neither ids nor times, so a trade that is in two of them counts twice.")
            timeless.append(here)
            yield from trades
            continue
        unseen = here - seen
        seen |= here
        for trade in trades:
            unseen[_likeness(trade)] -= 1
            if unseen[_likeness(trade)] >= 0:
                yield trade
            else:
                report.leave_out(REPEATED, trade.where)


def _refuse_loose_changes(trades: list[Trade]) -> None:
    changes = [trade for trade in trades if trade.action is not None]
    originals = {_likeness(trade) for trade in trades if trade.action is None} if changes else set()
    for trade in changes:
        if trade.action is Mark.AMENDED or _likeness(trade) in originals:
            action = "amended" if trade.action is Mark.AMENDED else "cancelled"
            raise Refusal(
                f"{trade.where} is marked as {action}, but has no trade id to say which trade it concerns. "
                "Use a file with the ids, or take out the rows that should not count."
            )
