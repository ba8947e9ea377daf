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


@pytest.mark.parametrize(("m", "groups"), [(2, 2), (1, 3), (2, 3), (4, 3), (3, 4)])
@pytest.mark.parametrize("spare", [0, 1, 2])
def test_hotelling_lawley_runs_just_where_its_f_law_has_degrees_of_freedom(m, groups, spare):
    """They are 2(sN + 1) in the usual notation, with N = (ν − m − 1)/2 for ν residual ones."""
    residual = max(m, groups) + spare
    sizes = [2] * (groups - 1) + [residual - groups + 2]
    df = 2 * (min(m, groups - 1) * (residual - m - 1) / 2 + 1)
    obstacle = catalogue.find("hotelling_lawley").obstacle(Outline(m, sizes, Conventions(0.05, 99)))
    assert (obstacle is None) == (df > 0)


def test_parametric_mats_is_refused_only_if_both_the_rows_and_the_responses_are_many():
    entry, conventions = catalogue.find("mats_parametric"), Conventions(0.05, 99)
    assert entry.obstacle(Outline(5000, [10, 10], conventions)) is None
    assert entry.obstacle(Outline(10, [5000, 5000], conventions)) is None
    assert "too many" in entry.obstacle(Outline(1000, [1000, 1000], conventions))
