"""A rule set in words, each line with how well its value is sourced."""

from dataclasses import dataclass

from adjustments import core


@dataclass(frozen=True)
class Source:
    text: str
    tone: str


PUBLISHED = Source("From published notices", "success")
INFERRED = Source("Inferred, unconfirmed", "warning")
DEFAULT = Source("Our default, unconfirmed", "warning")
UNKNOWN = Source("Unknown", "neutral")
OWN = Source("Set by the exchange", "info")

WHOLE_MULTIPLES = {"contracts": "The number of contracts", "size": "The contract size"}

# For each setting: its label, and where the value that Exdate comes with is from.
SETTINGS = {
    "run_time": ("Time of the run, in Stockholm", PUBLISHED),
    "vwap_decimals": ("Decimals in a VWAP", PUBLISHED),
    "rate_decimals": ("Decimals in a cross or inverted rate", DEFAULT),
    "factor_decimals": ("Decimals in the factor", INFERRED),
    "price_decimals": ("Decimals in a price", PUBLISHED),
    "price_decimals_by_currency": ("Currencies with other price decimals", PUBLISHED),
    "size_decimals": ("Decimals in a contract size", PUBLISHED),
    "whole_multiples": ("A whole multiple of shares multiplies", Source("Our default beyond a 2:1 split", "warning")),
    "minimum_valuations": ("Valuations needed to value a right", PUBLISHED),
    "markers": ("Markers, in order", Source("Inferred after X and Y", "warning")),
    "basket_marker": ("Marker of a basket series", PUBLISHED),
}
_PUBLISHED_REFERENCES = {"4.5.3.4", "4.5.3.5, 4.5.2.2", "4.5.3.5, 4.5.2.1.2, 4.5.1.12", "4.5.3.6.2", "3.5.3.6.1"}


@dataclass(frozen=True)
class Line:
    label: str
    value: str
    source: Source


def as_typed(rules: core.Rules) -> dict[str, str]:
    """Each setting, and each kind of event's references, as it stands in the form."""
    values = rules.to_json()
    return {
        **{key: values[key] for key in SETTINGS},
        "price_decimals_by_currency": ", ".join(map(" ".join, values["price_decimals_by_currency"].items())),
        "markers": ", ".join(rules.markers),
        **{key: ", ".join(rules.references.get(key, ())) for key in core.RULE_KEYS},
    }


def lines(rules: core.Rules) -> list[Line]:
    typed, built_in = as_typed(rules), [as_typed(each) for each in core.BUILT_IN_RULES]
    found = []
    for key, value in typed.items():
        label, source = SETTINGS.get(key) or (f"Rule for {core.RULE_KEYS[key].lower()}", _reference_source(value))
        if value and all(value != each[key] for each in built_in):
            source = OWN
        shown = WHOLE_MULTIPLES[value] if key == "whole_multiples" else value
        found.append(Line(label, shown or "None", source))
    return found


def differences(before: core.Rules, after: core.Rules) -> list[tuple[Line, Line]]:
    return [(old, new) for old, new in zip(lines(before), lines(after), strict=True) if old.value != new.value]


def _reference_source(cited: str) -> Source:
    if not cited:
        return UNKNOWN
    return PUBLISHED if cited in _PUBLISHED_REFERENCES else INFERRED
