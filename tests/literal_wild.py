"""The tests of Pötscher and Preinerstorfer (2021), literally: one y and one ξ at a time."""

import itertools

import numpy as np

ROOT = 5**0.5
LAWS = {
    "r": {-1: 0.5, 1: 0.5},
    "m": {-(ROOT - 1) / 2: (ROOT + 1) / (2 * ROOT), (ROOT + 1) / 2: (ROOT - 1) / (2 * ROOT)},
}


class WildTest:
    def __init__(self, x, restrictions, values, code):
        kind, restricted, self.law, weight_kind, *flags = code.split(":")
        self.x, self.R, self.r, self.kind = x, restrictions, values, int(kind)
        self.restricted = restricted == "T"
        weights_restricted, self.restricted_residuals, self.restricted_centre = (
            each == "T" for each in flags
        )
        self.inverse = np.linalg.inv(x.T @ x)
        self.pull = self.inverse @ self.R.T @ np.linalg.inv(self.R @ self.inverse @ self.R.T)
        self.d = self.factors(self.kind, self.restricted)
        self.w = np.sqrt(self.factors(int(weight_kind), weights_restricted))

    def factors(self, kind, restricted):
        n, k = len(self.x), self.x.shape[1] - restricted * len(self.R)
        middle = self.inverse - restricted * self.pull @ self.R @ self.inverse
        h = np.diag(self.x @ middle @ self.x.T)
        left = np.where(h > 1 - 1e-9, 1, 1 - h)
        exponent = {2: 1, 3: 2, 4: np.minimum(n * h / k, 4) if k else 0}.get(kind, 0)
        return left**-exponent * (n / (n - k) if kind in (-1, 1) else 1)

    def beta(self, y, restricted=False):
        beta = self.inverse @ self.x.T @ y
        return beta - self.pull @ (self.R @ beta - self.r) if restricted else beta

    def statistic(self, y, centre=None):
        """Infinite where the covariance matrix is singular."""
        squares = self.d * (y - self.x @ self.beta(y, self.restricted)) ** 2
        squares = np.full(len(y), squares.mean()) if self.kind == -1 else squares
        influence = self.R @ self.inverse @ self.x.T
        omega = influence @ np.diag(squares) @ influence.T
        eigenvalues = np.linalg.eigvalsh(omega)
        if eigenvalues[0] <= 1e-13 * eigenvalues[-1] + 1e-22:
            return np.inf
        difference = self.R @ self.beta(y) - (self.r if centre is None else centre)
        return difference @ np.linalg.solve(omega, difference)

    def resampled(self, y):
        """Each multiplier vector's T* and probability."""
        residuals = y - self.x @ self.beta(y, self.restricted_residuals)
        centre = self.beta(y, self.restricted_centre)
        for outcome in itertools.product(LAWS[self.law].items(), repeat=len(y)):
            xi, probabilities = np.array(outcome).T
            star = self.x @ centre + self.w * xi * residuals
            yield self.statistic(star, self.R @ centre), probabilities.prod()

    def p_value(self, y):
        observed = self.statistic(y)
        return sum(mass for star, mass in self.resampled(y) if star >= observed * (1 - 1e-9))

    def thetas(self):
        """What each case would make ϑ."""
        for unit in np.eye(len(self.x)):
            y = self.x @ self.pull @ self.r + unit
            observed = self.statistic(y)
            in_span = np.allclose(self.x @ self.beta(unit), unit)
            moves = np.abs(self.R @ self.beta(unit)).max() > 1e-6
            counts = observed < np.inf or (in_span and moves and not self.restricted)
            yield 1 - counts * sum(
                mass for star, mass in self.resampled(y) if star + 1e-5 < observed
            )
