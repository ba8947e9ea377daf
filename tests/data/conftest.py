import warnings

import pytest

import waldboot


@pytest.fixture(autouse=True)
def quiet():
    """These tests read the warnings from the account."""
    warnings.simplefilter("ignore", waldboot.WaldbootWarning)
