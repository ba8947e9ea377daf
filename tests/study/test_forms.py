import pytest

from waldboot.study.forms import form_of


@pytest.mark.parametrize(
    ("label", "text", "words"),
    [
        ("dispersion", "[1 0] [0 -0.5]", "[1, 0], [0, −0.5]"),
        ("dispersion", "[[1 2] [3 4]] [[5 6]]", "[[1, 2], [3, 4]], [[5, 6]]"),
        ("distribution", "type1 t", "type 1 (normal), t"),
        ("remark", "1, 2", "1, 2"),
        ("remark", "two words", "two words"),
    ],
)
def test_a_list_gets_commas_and_other_text_stays(label, text, words):
    assert form_of("anova").words(label, text) == words
