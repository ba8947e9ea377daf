"""The largest analyses that are attempted. Anything larger is refused before the work starts."""

from waldboot.errors import InputError

FILE_BYTES = 1_000_000_000
VALUES = 50_000_000  # rows times columns, of a table or of a design matrix
RESAMPLES = 1_000_000
REPLICATE_VALUES = 200_000_000  # resamples times the numbers kept for each
GROUPS = 200
COEFFICIENTS = 200


def check(what: str, count: float, limit: float, advice: str = "") -> None:
    if count > limit:
        raise InputError(
            f"{count:,.0f} {what} are past the limit of {limit:,.0f}. {advice}".strip()
        )


def check_moments(columns: int, n_resamples: int) -> None:
    """For a bootstrap that keeps the sums of squares and products of about so many columns."""
    check_replicates((columns + 2) ** 2 // 2, n_resamples)


def check_replicates(per_resample: float, n_resamples: int) -> None:
    advice = f"Use at most {REPLICATE_VALUES // per_resample:,.0f} resamples."
    check("bootstrap values", per_resample * n_resamples, REPLICATE_VALUES, advice)
