"""The quick form of scripts/check_errors.py."""

import runpy

import pytest
from runs import ROOT

from waldboot.simulation import registry
from waldboot.simulation.families.wls import Wls

SCRIPT = runpy.run_path(str(ROOT / "scripts/check_errors.py"))


def test_the_script_has_cells_of_every_family():
    # Under each seed that search finds another worst case, whose rate its standard error is for.
    assert set(SCRIPT["CELLS"]) == set(registry.BUILT_IN) - {"wild_worst_case"}


@pytest.mark.parametrize("family", ["manova", "wls", "correlation"])
def test_estimates_spread_as_their_standard_errors_say(family):
    # With 150 seeds a ratio has a standard error of up to 0.06 of its own.
    for ratio in SCRIPT["ratios"](SCRIPT["cells_of"](family)[:1], 150).values():
        assert ratio == pytest.approx(1, abs=0.18)


def test_sharing_past_the_limit_would_show():
    class Overshared(Wls):
        def sharing_limit(self):
            return 100

    assert SCRIPT["ratios"]([Overshared(n=16, p=3, B=20, slices=2)], 60)["lengths"] > 1.18
