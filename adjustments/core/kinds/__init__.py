"""The kinds of event. A new kind is one module here, named for its `kind`."""

from adjustments.core.rules import RULE_KEYS
from adjustments.core.terms import Terms
from adjustments.core.validation import check_choice, read_mapping
from common.discovery import declared_in

KINDS: dict[str, type[Terms]] = declared_in(__name__, Terms)
RULE_KEYS.update(rule for kind in KINDS.values() for rule in kind.rule_names.items())


def terms_from_json(data: object) -> Terms:
    kind = read_mapping(data, "event").get("kind", "")
    check_choice(kind, KINDS, "kind", "The event's kind")
    return KINDS[kind].from_json(data)
