import warnings

import pytest


@pytest.fixture(autouse=True)
def quiet():
    """Small data sets break the rules of thumb. Tests of that read the result's warnings."""
    warnings.simplefilter("ignore", UserWarning)
