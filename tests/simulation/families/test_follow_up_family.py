"""The family `follow_up`, against the commands on its own data, and its drawn scenarios."""

import runpy

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from runs import ROOT

import waldboot
from waldboot.methods.resampler import Resampler
from waldboot.simulation.engine.cell import OneRun
from waldboot.simulation.families.follow_up import FollowUp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DESIGN = {"between": 2, "within": 3, "m": 3, "sizes": [9, 12], "effect": "A:T"}


def outcomes(cell, data):
    return cell.analyse(data, Resampler.started(np.random.SeedSequence(1)))


@pytest.mark.parametrize(
    ("kind", "asked"),
    [
        ("pairs", {}),
        ("against", {"against": "T1"}),
        ("trend", {"trend": {"T1": 1, "T2": 2, "T3": 3}}),
        ("rest", {"contrast": "0.5*T2 + 0.5*T3 - T1"}),
    ],
)
def test_a_run_gives_what_the_command_gives_on_its_data(rng, kind, asked):
    question = {"compare": "T", "by": "A", "contrasts": kind, "covariates": ["binary", "lognormal"]}
    cell = FollowUp(**DESIGN, **question, shifts=[-1], shifted=1, B=1999)
    data = cell.draw(rng, 1)
    found = {name: each.item() for name, each in outcomes(cell, data).items()}
    table = pd.DataFrame(cell.data_set(OneRun([x[0] for x in data], {}, {"shift": "-1"})))
    asked |= {"subject": "subject", "within": "T", "covariates": ["x1", "x2"], "by": "A"}
    result = waldboot.repeated(
        table, "y1 ~ A:T", compare="T", alternative="greater", rng=1, **asked
    )
    for name in ("wald_chi2", "pillai"):
        assert found[f"{name}/p_value@-1.0"] == pytest.approx(result.tests["A:T"][name].p_value)
    least = result.contrasts["p_value"].min()
    assert found["max_t_greater/p_value@-1.0"] == pytest.approx(least, abs=0.07)


def test_a_test_comes_out_the_same_in_any_company(rng):
    cell = FollowUp(**DESIGN, covariates="normal", B=39)
    data = cell.draw(rng, 3)
    together = outcomes(cell, data)
    for part in cell.parts().values():
        for name, values in outcomes(part, data).items():
            np.testing.assert_array_equal(values, together[name])


def test_the_covariates_have_their_imbalance_and_scale_the_errors(rng):
    cell = FollowUp(**DESIGN, covariates="normal", imbalance=1, spread_slope=0.4)
    y, _, x, last = cell.draw(rng, 4000)
    assert last.mean() - x.mean() == pytest.approx(1, abs=0.03)
    assert ((y - x) / np.exp(0.4 * x))[:, 0].std() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"compare": "B"}, "different ones of A and T"),
        ({"by": "A"}, "different ones of A and T"),
        ({"imbalance": 1}, "need covariates"),
        ({"covariates": ["normal"] * 18}, "too many"),
        ({"tests": ["maxt"]}, "max_t"),
    ],
)
def test_a_question_that_the_design_cannot_answer_is_refused(change, message):
    with pytest.raises(ValidationError, match=message):
        FollowUp(**DESIGN | change)


def test_the_study_has_the_scenarios_that_the_script_draws(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    text = (ROOT / "config/studies/designs.yaml").read_text(encoding="utf-8")
    assert runpy.run_path(str(ROOT / "scripts/draw_follow_ups.py"))["study"](text) == text
