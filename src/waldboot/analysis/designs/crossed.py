"""A table with one row for each case, divided into the cells of crossed factors."""

import numpy as np

from waldboot.analysis.designs.formula import Formula
from waldboot.analysis.designs.layout import Layout, divide, read_factors
from waldboot.data.columns import Columns
from waldboot.data.review.reviewing import review


def read_crossed(columns: Columns, formula: Formula) -> Layout:
    columns.require([*formula.measured, *formula.factors])
    factors, cells = read_factors(columns, formula.factors)
    values = formula.values(columns)
    used = ~np.isnan(values).any(axis=0) & (cells >= 0)
    reading = review(
        columns, np.flatnonzero(used), numbers=formula.numeric_columns(), labels=formula.factors
    )
    parts = divide(
        columns, factors, cells[used], values[:, None, used], cells[~used], "row", reading
    )
    rows = int(used.sum())
    return Layout(factors, [], formula.responses, parts, rows, len(columns) - rows, reading)
