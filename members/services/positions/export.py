"""The result of a check, for download."""

from django.utils import timezone

from members.exports.tables import Cell, Table, write_csv, write_xlsx
from members.services.positions.checking import Outcome
from members.services.positions.holding import Holding

FIELDS = (
    "status",
    "type",
    "currency",
    "old_name",
    "old_isin",
    "old_contracts",
    "old_price",
    "old_size",
    "new_name",
    "new_isin",
    "new_contracts",
    "new_price",
    "new_size",
    "deliverable",
    "rounding_difference",
    "price_rounding",
    "note",
)


def outcome_csv(outcome: Outcome) -> bytes:
    return write_csv(_table(outcome))


def outcome_xlsx(outcome: Outcome) -> bytes:
    warnings = [Table("Warnings", ["warning"], [[text] for text in outcome.warnings])] if outcome.warnings else []
    return write_xlsx([_table(outcome), *warnings], title=f"Positions: {outcome.notice}", created=timezone.now())


def _table(outcome: Outcome) -> Table:
    """Every row says what it rests on, since rows get copied elsewhere without their page."""
    notice = outcome.notice
    basis = [notice.number, notice.status, "yes" if outcome.is_indicative else "no"]
    rows = [[*basis, *_cells(holding)] for holding in outcome.holdings]
    return Table("Positions", ("notice", "notice_status", "indicative", "account", "reference", *FIELDS), rows)


def _cells(holding: Holding) -> list[Cell]:
    cells = {name: getattr(holding, name) for name in FIELDS} | {"deliverable": holding.deliverable_in_words}
    return [holding.position.account, holding.position.reference, *cells.values()]
