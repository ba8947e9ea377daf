"""The prediction regions of a user's multivariate linear model."""

from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.linear import diagnostics
from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.numerics import middle_unit
from waldboot.analysis.result import panels
from waldboot.analysis.result.findings import Findings
from waldboot.data.columns import Columns
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.linear import multivariate, rmvn
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.regions import WaldTest
from waldboot.methods.ties import rejects

CORRECTIONS = ("theorem", "full")


class Regions:
    """The nonparametric region, and the two that rest on RMVN if that exists."""

    def __init__(
        self, linear: LinearModel, coverage: float, correction: str, findings: Findings
    ) -> None:
        self._linear, self._findings = linear, findings
        alpha = round(1 - coverage, 12)
        # RMVN starts from Euclidean distances, so the responses keep their relative units.
        self._unit = middle_unit(linear.response_units)
        self._classical = rmvn.classical(linear.residuals / self._unit)
        self._robust: rmvn.Scatter | None = None
        try:
            self._robust = rmvn.rmvn(self._classical.cases)
        except SingularError as error:
            findings.not_run |= dict.fromkeys(("semiparametric", "normal", "dd_plot"), str(error))
        m, n = self._classical.cases.shape
        levels = {"theorem": corrected_level(alpha, m, n), "full": corrected_level(alpha, n, n)}
        found = {
            name: multivariate.prediction_regions(self._classical, self._robust, level)
            for name, level in levels.items()
        }
        self._regions, self._widest = found[correction], found["full"]
        findings.notes.append(
            "A region's cutoff is a Mahalanobis distance D, sized to hold its share of the rows. "
            "The full cutoff is for the most that the correction allows, a share of "
            f"{levels['full']:.4g}. Only the nonparametric region is proved to reach its coverage."
        )

    def table(self) -> pd.DataFrame:
        rows = []
        for name, region in self._regions.items():
            offsets = self._classical.cases - region.centre[:, None]
            distances = region.dispersion.squared_distance(offsets)
            outside = int(rejects(WaldTest(distances, region.law)).sum())
            share, widest = round(region.law.level, 12), self._widest[name]
            rows.append((name, float(region.radius), share, outside, float(widest.radius)))
        return pd.DataFrame(
            rows, columns=["region", "cutoff", "share", "rows_outside", "full_cutoff"]
        )

    def covariance(self) -> pd.DataFrame:
        """With the divisor n − 1: the matrix of the nonparametric region."""
        names = self._linear.model.response_names
        with np.errstate(over="ignore"):
            matrix = self._classical.matrix * self._unit * self._unit
        if not np.isfinite(matrix).all():
            self._findings.warnings.append(
                "A residual covariance is too large for floating point. Rescale the responses."
            )
        pairs = zip(*np.triu_indices(len(names)), strict=True)
        return pd.DataFrame(
            [(names[i], names[j], matrix[i, j]) for i, j in pairs],
            columns=["response", "other", "covariance"],
        )

    def predict(self, new: Columns) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        linear, model = self._linear, self._linear.model
        try:
            x = model.coding.of_new_cases(new) / linear.predictor_units[:, None]
            observed = model.responses_of(new)
        except InputError as error:
            raise InputError(f"In the cases to predict: {error}") from None
        rows = [new.row_label(position) for position in range(len(new))]
        leverages = ((linear.fits.to_coefficients[0].T @ x) ** 2).sum(axis=0)
        if far := int((leverages > (1 + 1e-6) * linear.leverages.max()).sum()):
            self._findings.warnings.append(
                f"Predicting {far:,} of the new cases is extrapolation: their leverage exceeds any "
                "in the data."
            )

        predicted = linear.fits.coefficients @ x * linear.response_units[:, None]
        region = self._regions["nonparametric"]
        centre = predicted.T + region.centre * self._unit
        reach = region.radius * np.sqrt(np.diagonal(self._classical.matrix)) * self._unit
        index = pd.MultiIndex.from_product([rows, model.response_names], names=["row", "response"])
        ends = {"estimate": predicted.T, "lower": centre - reach, "upper": centre + reach}
        self._findings.notes.append(
            "A prediction's ends are those of the box around its nonparametric region, an "
            "ellipsoid."
        )
        table = pd.DataFrame(
            {name: each.ravel() for name, each in ends.items()}, index
        ).reset_index()
        if observed is None:
            return table, None
        return table, self._held(rows, (observed - predicted) / self._unit)

    def _held(self, rows: list[Any], residuals: Array) -> pd.DataFrame:
        tests = {name: region.test(residuals.T) for name, region in self._regions.items()}
        outside = {name: rejects(test) for name, test in tests.items()}
        found = [
            (row, name, float(np.sqrt(test.statistic[case])), not outside[name][case])
            for case, row in enumerate(rows)
            for name, test in tests.items()
            if not np.isnan(test.statistic[case])
        ]
        return pd.DataFrame(found, columns=["row", "region", "distance", "inside"])

    def dd_plot(self) -> panels.Rows:
        if self._robust is None:
            return []
        classical, robust = np.sqrt(self._classical.distances), np.sqrt(self._robust.distances)
        cutoffs = [float(region.radius) for region in self._regions.values()]
        marked = diagnostics.named_cases(self._linear, classical, [])
        return [[panels.Panel("dd", (classical, robust, cutoffs, marked))]]
