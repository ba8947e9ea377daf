import numpy as np
import pytest

from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.needs import Outline


def test_an_unknown_name_is_an_error_that_offers_the_nearest():
    with pytest.raises(
        catalogue.UnknownTestError, match=r"no test 'bickel'\. Did you mean 'bickel_ren'"
    ):
        catalogue.find("bickel")


@pytest.mark.parametrize(
    ("name", "m", "sizes", "reason"),
    [
        ("pillai", 2, [9], "it compares two or more groups"),
        ("welch", 2, [9, 9], "it takes a single response"),
        ("classical", 9, [5, 5], "9 responses needs 11 rows"),
        ("large_sample", 5, [9, 5], "group 2 has 5 rows, and needs 6"),
        ("hotelling_lawley", 4, [2, 2, 3], "no degrees of freedom"),
    ],
)
def test_an_entry_says_why_it_cannot_run(name, m, sizes, reason):
    assert reason in catalogue.find(name).obstacle(Outline(m, sizes, Conventions(0.05, 99)))


def test_a_constant_response_is_named_with_its_group():
    constant = np.array([[False], [True]])
    design = Outline(1, [9, 9], Conventions(0.05, 99), ["a", "b"], ["y"], constant)
    assert catalogue.find("welch").obstacle(design) == "the column 'y' is constant in group 'b'"
    assert catalogue.find("classical").obstacle(design) is None
