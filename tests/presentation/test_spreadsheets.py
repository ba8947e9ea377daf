import pytest

from waldboot.presentation.spreadsheets import inert


@pytest.mark.parametrize("text", ["-e1+e2", "+1+1", "-1-e1", "-e", " =1", "-2+3", "@a", "-"])
def test_a_name_that_a_spreadsheet_would_compute_is_guarded(text):
    assert inert(text) == f"'{text}"


@pytest.mark.parametrize("text", ["-1", "-1.5e-07", "+.5", "-1 0 2.5", "a-b"])
def test_numbers_and_plain_names_are_not_guarded(text):
    assert inert(text) == text
