"""What is said of each kind of event. A new kind is one module here and its line in WORDINGS."""

from notices.wording.context import Context
from notices.wording.events import (
    bonus_issue,
    capital_repayment,
    dividend,
    merger,
    other_rights,
    rights_issue,
    spin_off,
    split,
)
from notices.wording.events.base import EventWording

WORDINGS: dict[str, type[EventWording]] = {
    "dividend": dividend.Dividend,
    "capital_repayment": capital_repayment.CapitalRepayment,
    "rights_issue": rights_issue.RightsIssue,
    "split": split.Split,
    "bonus_issue": bonus_issue.BonusIssue,
    "merger": merger.Merger,
    "spin_off": spin_off.SpinOff,
    "other_rights": other_rights.OtherRights,
}


def wording_of(context: Context) -> EventWording:
    return WORDINGS[context.request.terms.kind](context)
