from datetime import date

import pytest

from common.refusal import Refusal
from notices.wording import HouseStyle
from notices.wording.catalogue import GROUPS, SENTENCES
from notices.wording.samples import sample_document, sample_using


def test_keys_and_labels_are_unique_and_every_default_passes_its_own_check():
    everything = [sentence for group in GROUPS.values() for sentence in group.sentences]
    assert len(everything) == len(SENTENCES) == len({sentence.label for sentence in everything})
    for sentence in everything:
        sentence.check(sentence.default)


def test_every_sentence_can_be_reworded_with_all_its_placeholders_and_seen_in_a_sample():
    for key, sentence in SENTENCES.items():
        text = "Reworded " + " ".join(f"{{{name}}}" for name in sentence.required + sentence.optional)
        sentence.check(text)
        sample = sample_document(sample_using(key, preferred=""), HouseStyle(sentences={key: text}), date(2026, 2, 5))
        assert "Reworded" in sample.text(), key


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("On {ex_date} at {time}.", "{time} is not a placeholder"),
        ("On {ex_date.__class__}.", "{ex_date.__class__} is not a placeholder"),
        ("On {ex_date!r:>999999}.", "is not a placeholder"),
        ('On {ex_date} {% include "x" %}.', "is not a placeholder"),
        ("On {{ex_date}}.", "A brace has no partner"),
        ("On {ex_date} {.", "A brace has no partner"),
        ("The ex-date is soon.", "must keep {ex_date}"),
        ("{ex_date}" + "x" * 1000, "may have 1,000"),
    ],
)
def test_a_sentence_that_would_not_do_is_refused(text, message):
    with pytest.raises(Refusal) as refused:
        SENTENCES["ex_date"].check(text)
    assert message in refused.value.message
    assert refused.value.field == "ex_date"
