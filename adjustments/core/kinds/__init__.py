"""The kinds of event. A new kind is one module here and its line in KINDS."""

from adjustments.core.kinds.bonus_issue import BonusIssue
from adjustments.core.kinds.capital_repayment import CapitalRepayment
from adjustments.core.kinds.dividend import Dividend
from adjustments.core.kinds.merger import Merger
from adjustments.core.kinds.other_rights import OtherRights
from adjustments.core.kinds.rights_issue import RightsIssue
from adjustments.core.kinds.spin_off import SpinOff
from adjustments.core.kinds.split import Split
from adjustments.core.terms import Terms
from adjustments.core.validation import check_choice, read_mapping

KINDS: dict[str, type[Terms]] = {
    terms.kind: terms
    for terms in (Dividend, CapitalRepayment, RightsIssue, Split, BonusIssue, Merger, SpinOff, OtherRights)
}


def terms_from_json(data: object) -> Terms:
    kind = read_mapping(data, "event").get("kind", "")
    check_choice(kind, KINDS, "kind", "The event's kind")
    return KINDS[kind].from_json(data)
