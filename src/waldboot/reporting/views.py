"""Any computed table as readers see it, and the pages that hold it."""

from dataclasses import replace

from markupsafe import Markup

from waldboot.presentation.latex_tables import as_latex
from waldboot.presentation.tables import as_html
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.view import comparison_view, has_many_parameters, numbered_view
from waldboot.reporting.rendering import render
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.tables.view import TableView, table_view

_MOST_ROWS = 600
_MOST_COMPARED_ROWS = 64  # each has a value for every test


def view_of(table: TableResult, brief: bool = False) -> TableView:
    """With `brief`, as in a report, a very long table shows only its first rows."""
    if table.compared:
        return comparison_view(Evidence.of(table), _MOST_COMPARED_ROWS if brief else None)
    if table.is_of("effects", "follow_up") and has_many_parameters(table):
        return numbered_view(table, _MOST_COMPARED_ROWS if brief else None)
    return table_view(table, _MOST_ROWS if brief else None)


def html_page(view: TableView, details: bool = False) -> str:
    """One of the two views, with a link to the other."""
    tables = view.details if details else view.main
    figures = [Markup(as_html(each)) for each in tables]
    return render("table", "html", view=view, figures=figures, details=details)


def latex_fragment(view: TableView, details: bool = False) -> str:
    """For a user's article, which gives the tables their numbers."""
    tables = view.details if details else view.main
    floats = [Markup(as_latex(replace(each, number=""))) for each in tables]
    return render("table", "tex", tables=tables, floats=floats)
