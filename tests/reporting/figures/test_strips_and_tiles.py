"""What the figures of a comparison draw, and that their words stay apart and on the page."""

from itertools import combinations

import numpy as np
import pytest
from comparisons import made_up
from matplotlib.figure import Figure

from waldboot.methods.groups import catalogue
from waldboot.presentation.canvas import WIDTH, house_style
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.figures import strips, tiles

TWO = {"pillai": [(0.2, 0.3), (0.1, 0.4)], "johansen": [(0.05, 0.5), (0.04, 0.7)]}


def drawn(picture):
    with house_style():
        figure = Figure((WIDTH, picture.height), layout="constrained")
        picture.draw(figure)
    return figure


def test_each_level_and_gap_lies_on_the_line_of_its_test():
    left, right = drawn(strips.overview(Evidence.of(made_up(TWO)))).axes
    assert [each.get_text() for each in left.get_yticklabels()] == ["Johansen", "Pillai"]
    for axes, expected in ((left, [0.05, 0.2, 0.04, 0.1]), (right, [0, -0.2, 0, -0.3])):
        x, y = axes.lines[0].get_data()
        assert list(x) == pytest.approx(expected)
        assert list(np.round(y)) == [0, 1, 0, 1]


def test_a_power_curve_starts_at_the_level_and_has_a_binomial_band():
    [(picture, _)] = tiles.power_curves(Evidence.of(made_up(TWO, runs=100)), [0, 1], "name")
    axes = drawn(picture).axes[0]
    np.testing.assert_allclose(axes.lines[0].get_xydata(), [[0, 0.05], [1, 0.5]])
    assert axes.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(0.6)


def test_a_p_value_plot_follows_the_median_scenario():
    axes = drawn(tiles.p_value_plots(Evidence.of(made_up(TWO)), "name")).axes[1]
    assert axes.get_title() == "Pillai"
    np.testing.assert_allclose(axes.lines[-1].get_xydata(), [[0, 0], [0.05, 0.15], [0.1, 0.3]])


@pytest.mark.slow
def test_with_every_test_no_two_names_overlap_or_leave_the_figure():
    results = {name: [(0.01 * i, 0.5)] for i, name in enumerate(catalogue.entries())}
    evidence = Evidence.of(made_up(results))
    [(curves, _)] = tiles.power_curves(evidence, [0], "")
    for picture in (strips.levels(evidence, ""), curves):
        with house_style():
            (figure := drawn(picture)).draw_without_rendering()
            texts = [t for axes in figure.axes for t in (axes.title, *axes.get_yticklabels())]
            titles = {evidence.title(test).replace(" ", "") for test in results}
            named = [each for each in texts if "".join(each.get_text().split()) in titles]
            boxes = [each.get_window_extent() for each in named]
        assert min(each.get_size() for each in texts) >= 8
        assert len(boxes) == len(results)
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
        assert all(box.x0 >= 0 and box.x1 <= figure.bbox.x1 for box in boxes)
