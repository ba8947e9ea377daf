import numpy as np

from waldboot.methods.wild.bootstrap import p_values
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.designs.regressors import Regressors


def test_two_procedures_have_one_simplest_form_just_if_their_p_values_always_agree(rng):
    design, procedures = Regressors(4, 2, 1, 2), list(PROCEDURES.values())
    responses = rng.standard_normal((14, 40)) * rng.lognormal(size=(14, 40))
    found = p_values(design.problem(14), procedures, responses, design.laws(14))
    _, groups = np.unique(found, axis=0, return_inverse=True)
    simplest = [each.simplest for each in procedures]
    assert len(set(groups)) == len(set(simplest)) == len(set(zip(groups, simplest, strict=True)))


def test_the_statistics_have_the_names_of_section_8_1():
    codes = {"-1:F": "UC", "-1:T": "UCR", "0:F": "HC0", "3:T": "HC3R"}
    assert {code: PROCEDURES[f"{code}:m:2:T:T:T"].covariance.name for code in codes} == codes
