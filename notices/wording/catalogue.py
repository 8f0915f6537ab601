"""Every sentence that an exchange can make its own."""

from notices.wording.events import WORDINGS
from notices.wording.sentences import Group
from notices.wording.standard import closings, decisions, openings, tables

GROUPS = {
    "titles": Group("Titles", openings.TITLES),
    "openings": Group("Openings", openings.OPENINGS),
    "terms": Group("Terms", tuple(sentence for wording in WORDINGS.values() for sentence in wording.sentences)),
    "decisions": Group("Decisions", decisions.DECISIONS),
    "tables": Group("Tables", tables.TABLES),
    "closings": Group("Closings", closings.CLOSINGS),
}
SENTENCES = {sentence.key: sentence for group in GROUPS.values() for sentence in group.sentences}
