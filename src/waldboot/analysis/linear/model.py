"""A user's linear model, fitted in units in which no digit is lost whatever the data's own."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from waldboot.analysis.numerics import binary_unit, most_dependent
from waldboot.analysis.result.findings import CannotRun, Findings
from waldboot.analysis.settings import Settings
from waldboot.data.account import explained
from waldboot.data.formula.hypotheses import CoefficientHypothesis, all_zero, read_hypothesis
from waldboot.data.formula.model import Model
from waldboot.errors import InputError
from waldboot.methods import resampling
from waldboot.methods.arrays import Array, Flags, SingularError
from waldboot.methods.linear import regression, standard_errors
from waldboot.methods.reference_laws import FLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import BootstrapSample
from waldboot.presentation import progress
from waldboot.presentation.wording import listed

_NO_RESIDUAL = 1e-12  # of the response's range


class LinearModel:
    """`fits` has a leading axis for the responses. Its coefficients are multiples of `units`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.p, self.n = model.predictors.shape
        with explained(model.reading):
            self._fit_all(model)

    def _fit_all(self, model: Model) -> None:
        if self.n <= self.p:
            raise InputError(f"{self.p} coefficients need more than {self.n} complete rows.")
        self.response_units = binary_unit(model.responses)
        self.predictor_units = binary_unit(model.predictors)
        self.units = self.response_units[:, None] / self.predictor_units
        x = model.predictors / self.predictor_units[:, None]
        y = model.responses / self.response_units[:, None]

        # The intercept absorbs a shift of any column, so the fit is made about the first row.
        x_origin, y_origin = np.zeros(self.p), np.zeros((len(y), 1))
        if model.has_intercept:
            x_origin[1:], y_origin = x[1:, 0], y[:, :1]
        x -= x_origin[:, None]
        try:
            fits = regression.least_squares(x[None], y - y_origin)
        except SingularError:
            raise self._dependence(x) from None
        back = np.eye(self.p)
        back[0] -= x_origin
        coefficients = fits.coefficients @ back.T
        coefficients[:, :1] += y_origin
        self.fits = replace(
            fits, coefficients=coefficients, to_coefficients=back @ fits.to_coefficients
        )
        for name, values, residuals in zip(model.response_names, y, fits.residuals, strict=True):
            if np.ptp(values) == 0:
                raise InputError(f"The response '{name}' is constant.")
            if np.abs(residuals).max() < _NO_RESIDUAL:
                raise InputError(
                    f"The predictors fit '{name}' exactly, which leaves no error to estimate."
                )

    @cached_property
    def fit(self) -> regression.Fit:
        """Of a model that must have a single response."""
        if len(names := self.model.response_names) > 1:
            raise InputError(
                f"The formula has {len(names)} responses. Write I({' + '.join(names)}) for their "
                "sum, or use mlm."
            )
        return regression.Fit(*(values[0] for values in vars(self.fits).values()))

    @property
    def residuals(self) -> Array:
        """In the responses' own units, (m, n)."""
        return self.fits.residuals * self.response_units[:, None]

    @cached_property
    def leverages(self) -> Array:
        return standard_errors.leverages(self.fits.basis[0])

    @property
    def slopes(self) -> range:
        return range(1 if self.model.has_intercept else 0, self.p)

    def findings(self, settings: Settings | float) -> Findings:
        """An empty record, which knows how the data were read."""
        return Findings(settings, self.n, self.model.dropped, self.model.reading)

    def hypothesis(self, text: str | None) -> CoefficientHypothesis:
        """By default, that every coefficient but the intercept is zero."""
        if text is None:
            return all_zero(self.model.coding.vocabulary, self.slopes or [0])
        return read_hypothesis(text, self.model.coding.vocabulary)

    def restrictions(self, hypothesis: CoefficientHypothesis) -> tuple[Array, Array]:
        """The same hypothesis in the units of `fit`, as estimates of unit covariance σ²I."""
        matrix = hypothesis.matrix / self.predictor_units
        sizes = np.abs(matrix).max(axis=1)
        matrix, values = matrix / sizes[:, None], hypothesis.values / self.response_units[0] / sizes
        spread = np.linalg.qr((matrix @ self.fits.to_coefficients[0]).T, mode="r")
        whitener = np.linalg.inv(spread).T
        return whitener @ matrix, whitener @ values

    def tested(self, sample: BootstrapSample, hypothesis: CoefficientHypothesis) -> BootstrapSample:
        """The sample of Lβ − c, provided that its covariance matrix has an inverse."""
        matrix, values = self.restrictions(hypothesis)
        if sample.n_resamples <= len(matrix):
            raise CannotRun(
                f"{len(matrix)} restrictions need more than {sample.n_resamples} resamples"
            )
        part = BootstrapSample(matrix @ sample.estimate - values, matrix @ sample.deviations)
        least_variance = np.linalg.eigvalsh(part.covariance()).min()
        if least_variance < 1e-12 * standard_errors.mean_square(self.fit):
            raise CannotRun(
                "the bootstrap covariance matrix is singular: some tested combination never varies"
            )
        return part

    def f_test(self, hypothesis: CoefficientHypothesis, alpha: float) -> WaldTest:
        matrix, values = self.restrictions(hypothesis)
        squares = (matrix @ self.fit.coefficients - values) ** 2
        law = FLaw(1 - alpha, len(matrix), self.n - self.p)
        return WaldTest(squares.mean() / standard_errors.mean_square(self.fit), law)

    def coefficient_table(self) -> pd.DataFrame:
        estimates, errors = self.fit.coefficients, standard_errors.classical_errors(self.fit)
        t = estimates / errors
        columns = {
            "term": self.model.names,
            "estimate": estimates * self.units[0],
            "se": errors * self.units[0],
            "t": t,
        }
        return pd.DataFrame(columns | {"p_value": FLaw(0.95, 1, self.n - self.p).p_value(t**2)})

    def pairs_bootstrap(
        self, name: str, settings: Settings, findings: Findings
    ) -> tuple[dict[str, BootstrapSample], int | None]:
        """The sample under `name`, if there is one, and how many resamples were drawn again."""
        counts = settings.weights(resampling.counts, self.n)
        try:
            with progress.stage("Resampling the rows"):
                sample, redrawn = regression.pairs_bootstrap(self.fit, counts, settings.generator())
        except SingularError as error:
            findings.not_run[name] = str(error)
            return {}, None
        if redrawn:
            findings.caution(
                f"{int(redrawn):,} resamples of rows were singular and were drawn again, so that "
                "bootstrap describes only data in which every coefficient can be estimated."
            )
        return {name: sample}, int(redrawn)

    def warn_of_bootstraps(self, findings: Findings, hypothesis: CoefficientHypothesis) -> None:
        """Of a hypothesis, a design or a number of resamples that weakens their tests."""
        self.warn_of_baselines(findings, hypothesis)
        self.warn_of_design(findings)
        least = max(25 * self.p, 50 * len(hypothesis.matrix))
        findings.want_resamples(least, "25 for each coefficient, and 50 for each restriction")

    def warn_of_baselines(self, findings: Findings, hypothesis: CoefficientHypothesis) -> None:
        tested = np.count_nonzero(hypothesis.matrix, axis=0) > 0
        for term, above, point in self.model.coding.baselines(tested):
            interactions = f"{'interactions' if len(above) > 1 else 'interaction'} {listed(above)}"
            findings.caution(
                f"The model has the {interactions}, so {term} is tested only where "
                f"{listed(point)}. To ask whether it matters anywhere, test "
                f"'{', '.join([term, *above])}'."
            )

    def warn_of_design(self, findings: Findings) -> None:
        if self.n < 10 * self.p:
            findings.caution(
                f"{self.p} coefficients want {10 * self.p:,} rows (10 each); there are {self.n:,}."
            )
        self.warn_of_exact_fits(findings)

    def warn_of_exact_fits(self, findings: Findings) -> None:
        if rows := self.rows_named(standard_errors.fitted_exactly(self.leverages)):
            findings.caution(
                f"Leverage is 1 in {rows}. The fit passes through such a row, so no residual shows "
                "its variance."
            )

    def rows_named(self, flags: Flags) -> str:
        labels = list(map(str, self.model.row_labels(flags)))
        return f"{'row' if len(labels) == 1 else 'rows'} {listed(labels)}" if labels else ""

    def _dependence(self, x: Array) -> InputError:
        column = most_dependent(x)
        name = self.model.names[column]
        if np.ptp(self.model.predictors[column]) == 0:
            return InputError(
                f"The predictor '{name}' is constant, so its coefficient cannot be estimated."
            )
        return InputError(
            f"The predictor '{name}' follows from those before it. Leave one of them out."
        )
