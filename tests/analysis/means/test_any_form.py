"""However a design is written, it gives the same digits or a refusal, and never other digits."""

import itertools

import numpy as np
import pandas as pd
import pytest
from data_sets import groups
from table_forms import FORMS, read

import waldboot
from waldboot.methods.groups import catalogue

QUICK = {"n_resamples": 39, "rng": 1}
LEVELS = [
    ["pre", "post"],
    ["base", "mid", "fu"],
    ["1", "2", "10"],
    ["-15", "0", "15"],
    ["0", "0.5", "2"],
    ["t1", "t2", "t3"],
    ["near", "far"],
]
DECOYS = {
    "{y}_diff": lambda v, rng: v[-1] - v[0],
    "{y}_total": lambda v, rng: v.sum(axis=0),
    "{y}_mean": lambda v, rng: v.mean(axis=0).round(1),
    "{y}_sd": lambda v, rng: v.std(axis=0),
    "{y}_ab": lambda v, rng: v[0] - v[1],
    "{y}_change": lambda v, rng: rng.normal(size=v.shape[1]),
    "{y}_notes": lambda v, rng: rng.choice(["fine", "late"], v.shape[1]),
    "{y}Gain": lambda v, rng: v[1] - v[0],
    "mean_{y}": lambda v, rng: v.mean(axis=0),
    "{y}ness": lambda v, rng: rng.normal(size=v.shape[1]),
    "time": lambda v, rng: rng.normal(size=v.shape[1]),
}
NAMES_ARE_PLAIN = ("sav", "zsav", "dta", "old dta", "dta in gzip", "xpt")


def design(rng, form):
    """A long table, a wide one with decoys, the stems, the levels and the visits' columns."""
    held = [x for x in LEVELS if form not in NAMES_ARE_PLAIN or all(map(str.isalnum, x))]
    levels, stems = held[rng.integers(len(held))], ["mass", "pain"][: rng.integers(1, 3)]
    mark = rng.choice(["_", "_", ".", " "][: 2 if form in NAMES_ARE_PLAIN else 4])
    values = rng.integers(200, 800, (len(stems), len(levels), 14)) / 8
    cases = pd.DataFrame({"id": [f"s{each}" for each in range(14)], "arm": ["a", "b"] * 7})
    long = pd.concat(
        cases.assign(time=level, **dict(zip(stems, values[:, visit], strict=True)))
        for visit, level in enumerate(levels)
    )
    names = [stem + mark + level for stem, level in itertools.product(stems, levels)]
    wide = cases.assign(**dict(zip(names, values.reshape(-1, 14), strict=True)))
    for decoy in rng.choice(list(DECOYS), rng.integers(4), replace=False):
        wide[decoy.format(y=stems[0])] = DECOYS[decoy](values[0], rng)
    return long, wide, stems, levels, names


def digits(data, left, **options):
    result = waldboot.repeated(data, f"{left} ~ arm*time", tests="johansen", **options, **QUICK)
    return {effect: tests["recommended"] for effect, tests in result.tests.items()}


@pytest.mark.parametrize(("seed", "form"), list(enumerate(FORMS)))
def test_long_and_wide_tables_in_any_order_and_format_give_the_same_digits(seed, form):
    rng = np.random.default_rng(seed)
    long, wide, stems, levels, names = design(rng, form)
    expected = digits(long, " + ".join(stems), subject="id", within="time")

    def written(frame):
        shuffled = frame.iloc[rng.permutation(len(frame)), rng.permutation(frame.shape[1])]
        return read(FORMS[form](shuffled.reset_index(drop=True)))

    assert digits(written(long), " + ".join(stems), subject="id", within="time") == expected
    table, given = written(wide), {"time": list(rng.permutation(levels))}
    listed = " + ".join(f"`{name}`" for name in [names[0], *rng.permutation(names[1:])])
    assert digits(table, " + ".join(stems), within=given) == expected
    assert digits(table, listed, within=given) == expected
    try:
        assert digits(table, " + ".join(stems), within="time") == expected
    except waldboot.InputError:
        assert "time" in wide or "near" in levels  # a clash, or no name that is plainly a visit's


@pytest.mark.parametrize(
    ("scale", "dispersion"),
    [(1e30, "pooled"), (1e-45, "diagonal"), (3e9, "per_group"), (1e-200, "bootstrap")],
)
def test_the_tests_that_are_free_of_units_ignore_those_of_any_one_response(scale, dispersion):
    frame, rng = groups((12, 14, 16)), np.random.default_rng(len(dispersion))
    frame["y"] += frame["x"]
    response = rng.choice(list("xyz"))
    in_units = {"normal_reference", "chen_qin", "anova_type"}
    options = {"tests": sorted(set(catalogue.entries()) - in_units), "dispersion": dispersion}
    plain, scaled = (
        waldboot.manova(data, "g", **options, **QUICK).tests
        for data in (frame, frame.assign(**{response: frame[response] * scale}))
    )
    assert {name: (test.statistic, test.p_value) for name, test in scaled.items()} == {
        name: pytest.approx((test.statistic, test.p_value), rel=1e-6)
        for name, test in plain.items()
    }


@pytest.mark.parametrize("scale", [1e30, 1e-45])
def test_so_do_those_of_repeated_measures(scale):
    long, *_ = design(np.random.default_rng(0), "csv")
    long["pain"] = np.random.default_rng(1).normal(size=len(long))
    options = {"subject": "id", "within": "time", "tests": "all"} | QUICK
    plain, scaled = (
        waldboot.repeated(data, "mass + pain ~ arm*time", **options).to_frame("tests")
        for data in (long, long.assign(pain=long["pain"] * scale))
    )
    assert list(scaled["p_value"]) == pytest.approx(list(plain["p_value"]))
