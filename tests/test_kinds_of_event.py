"""A kind of event is declared once in each layer. This names the file that lacks it."""

from adjustments.core import KINDS
from adjustments.forms.terms import TERM_FORMS
from members.exports.iso_terms import ACTIONS
from notices.wording.events import WORDINGS
from notices.wording.samples import samples


def gaps():
    sampled = {event.request.terms.kind for sample in samples().values() for event in sample.events}
    layers = {
        "its terms and formula in adjustments/core/kinds/{}.py": {terms.kind for terms in KINDS.values()} & set(KINDS),
        "a form in adjustments/forms/terms.py": set(TERM_FORMS),
        "its wording in notices/wording/events/{}.py": set(WORDINGS),
        "`examples` in notices/wording/events/{}.py": sampled,
        "an ISO 20022 event type in members/exports/iso_terms.py": set(ACTIONS),
    }
    kinds = sorted(set(KINDS).union(*layers.values()))
    return [
        f"{kind} lacks {what.format(kind)}" for kind in kinds for what, found in layers.items() if kind not in found
    ]


def test_each_kind_is_declared_in_every_layer():
    assert gaps() == []


def test_a_missing_declaration_is_named(monkeypatch):
    monkeypatch.delitem(ACTIONS, "merger")
    assert gaps() == ["merger lacks an ISO 20022 event type in members/exports/iso_terms.py"]
