"""Which rows of a broker's list are positions, and what could change their sign."""

import re
from collections.abc import Iterator
from decimal import Decimal

from adjustments.core.figures import quote
from adjustments.intake import codes, limits
from adjustments.intake.dates import day_in
from adjustments.intake.doubts import ask_about_unread, marked, question_about, refuse_subheadings
from adjustments.intake.layouts import folded
from adjustments.intake.marks import Mark, mark_of
from adjustments.intake.report import Report
from adjustments.intake.table import Table, Unread
from common.refusal import Refusal

SIDES = {
    1: "buy, b, bought, bot, long, l, purchase, buy to open, buy to close, köp, köpt,"
    " bto, btc, o, kjøp, kjøpt, køb, købt, k, osto,"
    " ostettu, lång, lang",
    -1: "sell, s, sold, sld, short, written,"
    " sto, stc, m, sale, sell to open, sell to close, sell short, sälj, sålt, såld,"
    " försäljning, utfärdad, utfärdat, salg, solgt, selg, sælg, utstedt, udstedt, myynti, myyty, kort",
}
_BOUGHT, _SOLD = ({folded(word) for word in SIDES[side].split(",")} for side in (1, -1))
_SOLD_BELOW = re.compile(r"(?i)(short|sold|written|sålda|utfärdade|solgte|utstedte|udstedte|myydyt|asetetut)\b")
# A statement says the same at each of these levels, so only the first that it has counts.
_LEVELS = {
    1: "summary, position, symbol summary",
    2: "order",
    3: "trade, execution",
    4: "lot, tax lot",
    5: "closed lot, wash sale",
    6: "total, subtotal, asset summary, notes",
}
_LAST_TO_COUNT = 4
_OTHER_ASSETS = re.compile(
    r"stocks?|stk|shares?|equity|equities|(mutual|exchangetraded)?(funds?|fond(er)?)|etfs?|bonds?|cash|forex|certificates?"
    r"|certifikat|warrants?|war|aktier?|aksjer?|osake|osakkeet|rahastot?|obliga[ts]j?i?on(er)?"
)
# However a broker spells a series, it has an expiry and a strike, or a figure and a word for its kind.
_SERIES_IN_WORDS = re.compile(
    r"\d ?[a-z]+ ?\d|^(?=.*\d).*(\b(call|put|[cp]|fut|futures?|fwd|forward|termin\w*)\b|op[ts]j?i?o)"
    r"|\b(jan|feb|mar|apr|ma[ijy]|ju[nl]|aug|sep|o[ck]t|nov|de[cs]) ?'?\d",
    re.IGNORECASE,
)
NOT_A_SERIES = "Not an option, forward or future"
_MOST_NAMED = 200
_SIDE_TELLS = "which contracts are sold"


def at_one_level(tables: list[Table], report: Report) -> Iterator[Table]:
    """Without the lots that repeat a position, and the totals that repeat trades."""
    levels = [table.choices("level", _LEVELS, "a position, a trade, a lot or a total") for table in tables]
    first: dict[str, int] = {}
    for table, column in zip(tables, levels, strict=True):
        first[table.name] = min([first.get(table.name, _LAST_TO_COUNT), *filter(None, column)])
    for table, column in zip(tables, levels, strict=True):
        labels = zip(
            *(table.read(name, _is_total) for name in ("name", "account", "reference", "side", "asset")), strict=True
        )
        reasons = [
            Mark.TOTAL.value
            if level == max(_LEVELS) or any(totals)
            else "Part of a position on another row"
            if level and level > first[table.name]
            else ""
            for level, totals in zip(column, labels, strict=True)
        ]
        yield table.without(reasons, report)


def _is_total(cell: str) -> bool:
    """Also "Total ABC6L100". A fund's name can hold the word too, and it is then named as a fund."""
    words = cell.replace(":", " ").split()
    others = [word for word in words if mark_of(word) is not Mark.TOTAL]
    return mark_of(cell) is Mark.TOTAL or (len(words) == 2 and len(others) == 1 and any(map(str.isdigit, others[0])))


def only_series(table: Table, report: Report) -> Table:
    """A list of holdings has shares and funds too, and one of transactions has payments."""
    blank = [""] * len(table)
    columns = (table.cells.get(name, blank) for name in ("name", "isin", "asset", "contracts", "side"))
    rows = []
    for row, (name, isin, asset, count, side) in enumerate(zip(*columns, strict=True)):
        if _is_another_asset(name, asset, count or ("" if "contracts" in table else "0")) or (
            side and not name and not isin and not folded(count).strip("0")
        ):
            example = (name or isin or side)[: limits.CELL_CHARACTERS]
            report.leave_out(NOT_A_SERIES, f"{example} (line {table.lines[row]})", examples=_MOST_NAMED)
        else:
            rows.append(row)
    return table.only(rows)


def _is_another_asset(name: str, asset: str, count: str) -> bool:
    code = "".join(name.upper().split()).replace(",", ".")
    is_series = codes.is_shaped_as_series(code)
    if _OTHER_ASSETS.fullmatch(folded(asset)):
        return not is_series or " " in name or codes.is_isin(code)
    if not name or is_series:
        return False
    is_whole = bool(folded(count)) and not re.search(r"[.,](?!\d{3}$)0*[1-9]", count)
    return not (is_whole and (codes.is_isin(code) or _SERIES_IN_WORDS.search(name[: limits.CELL_CHARACTERS])))


def ask_about_signs(table: Table) -> None:
    def sales_among(cells: list[str]) -> list[str]:
        """Those that say sold, or something else beside a word for bought, and have no minus sign."""
        if "side" in table or "contracts" not in table:
            return []
        words = {cell: folded(cell.split()[0]) for cell in set(cells) if folded(cell)}
        bought = {cell for cell, word in words.items() if word in _BOUGHT}
        # STO is Stockholm too, and M can be anything.
        sales = {cell for cell, word in words.items() if word in _SOLD and (bought or word not in {"sto", "m"})}
        if any(len(cell) > 2 for cell in bought):
            sales = words.keys() - bought
        counts = whole_numbers(table, "contracts") if sales else []
        return sorted(
            {cell for cell, count in zip(cells, counts, strict=False) if cell in sales and count and count > 0}
        )

    def may_be_the_day(heading: str, column: Unread) -> tuple[str, list[str]] | None:
        """Holdings as they stood on several days would be added up."""
        if "contracts" not in table or not re.search("posi|innehav|beholdning", folded(table.heading("contracts"))):
            return None
        held = list(zip(*(table.texts(name) for name in ("name", "isin", "account")), strict=True))
        days = [value for value in column.distinct() if day_in(value)]
        is_repeated = len(days) > 1 and len(set(held)) < len(set(zip(held, column.codes, strict=True)))
        return ("which day a position is of, and they would be added up", days) if is_repeated else None

    def may_be_the_side(heading: str, column: Unread) -> tuple[str, list[str]] | None:
        return (_SIDE_TELLS, sales) if (sales := sales_among(column.cells())) else None

    def may_be_the_level(heading: str, column: Unread) -> tuple[str, list[str]] | None:
        values = column.distinct()
        is_mixed = len(values) > 1 and {"lot", "taxlot", "closedlot", "summary"} & set(map(folded, values))
        return ("which rows repeat others", values) if is_mixed else None

    if (
        "side" not in table
        and "contracts" in table
        and all(count and count > 0 for count in whole_numbers(table, "contracts"))
    ):
        refuse_subheadings(table, _SOLD_BELOW.match)
        if title := next(filter(_SOLD_BELOW.match, table.header.title), ""):
            raise Refusal(f"{table.name} is headed {quote(title)}. Give sold contracts a minus sign, or a side.")
    if "asset" in table and "asset" not in table.options.columns.values():
        # A column headed "Type" can hold anything.
        if sales := sales_among(table.cells["asset"]):
            raise question_about(table, table.header.places["asset"], _SIDE_TELLS, sales)
        if marks := sorted(
            {cell for cell in table.cells["asset"] if mark_of(cell) is Mark.CANCELLED or folded(cell) == "lot"}
        ):
            raise question_about(table, table.header.places["asset"], "which rows count", marks)
    ask_about_unread(table, may_be_the_side, may_be_the_level, may_be_the_day, marked({Mark.CANCELLED, Mark.TOTAL}))


def whole_numbers(table: Table, column: str) -> list[Decimal | None]:
    counts = table.figures(column, signed=True)
    for row, count in enumerate(counts):
        if count and count % 1:
            raise table.refusal(row, column, "is not a whole number of contracts")
    return [count if count is None else Decimal(int(count)) for count in counts]
