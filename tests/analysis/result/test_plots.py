"""The order, the places and the names of the levels in a plot."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import font_manager

import waldboot
from waldboot.presentation.canvas import house_style
from waldboot.presentation.wording import shortened

QUICK = {"n_resamples": 99, "rng": 1}


def shipped_fonts():
    return [each for each in font_manager.fontManager.ttflist if "mpl-data" in each.fname]


def ticks(axes):
    return {each.get_text(): each.get_position()[0] for each in axes.get_xticklabels()}


def test_levels_are_drawn_in_their_order_and_at_their_values(rng, tmp_path):
    days = {"day -7": -7, "day -1": -1, "day 3": 3, "day 14": 14}
    frame = pd.DataFrame({"day": np.repeat(sorted(days), 12), "arm": ["sham", "drug"] * 24})
    frame["y"] = frame["day"].map(days) + 100 * (frame["arm"] == "sham") + rng.normal(size=48) / 9
    [axes] = waldboot.factorial(frame, "y ~ arm*day", **QUICK).plot(tmp_path / "a.svg").axes
    assert list(ticks(axes).items()) == list(days.items())
    assert [each.get_text() for each in axes.get_legend().get_texts()] == ["sham", "drug"]
    np.testing.assert_allclose(axes.lines[0].get_ydata() - 100, list(days.values()), atol=0.2)

    figure = waldboot.anova(frame[frame["arm"] == "drug"], "day", **QUICK).plot(tmp_path / "b.svg")
    [boxes] = (each for each in figure.axes if each.get_title() == "Groups")
    assert ticks(boxes) == days
    points = np.concatenate([x.get_xydata() for x in boxes.lines if x.get_marker() == "o"])
    np.testing.assert_allclose(points[:, 0], points[:, 1], atol=1.2)


def test_long_labels_keep_what_tells_them_apart(rng, tmp_path):
    labels = [f"Experimental treatment at {dose} mg each morning" for dose in (10, 20, 40)]
    frame = pd.DataFrame({"g": labels * 6, "y": rng.normal(size=18)})
    pairs = waldboot.anova(frame, "g", pairwise=True, **QUICK).plot(tmp_path / "a.svg").axes[0]
    names = [each.get_text() for each in pairs.get_yticklabels()]
    assert [("10" in name, "20" in name, "40" in name) for name in names] == [
        (True, True, False),
        (True, False, True),
        (False, True, True),
    ]


@given(
    st.sets(st.lists(st.sampled_from(["long words ", "a", "b", "0 mg"]), max_size=9).map("".join))
)
def test_different_labels_stay_different_when_shortened(labels):
    assert len(set(shortened(sorted(labels), 14))) == len(labels)


def test_a_font_is_found_for_a_character_or_its_lack_is_warned_of(monkeypatch):
    with warnings.catch_warnings(action="error"), house_style("script 𝒜"):
        [usual, *others] = font_manager.FontProperties().get_family()
    fonts = [font_manager.get_font(font_manager.findfont(x)) for x in ("DejaVu Sans", *others)]
    assert (usual, [bool(x.get_char_index(ord("𝒜"))) for x in fonts]) == (
        "sans-serif",
        [False, True],
    )
    lacking = pytest.warns(waldboot.WaldbootWarning, match="No installed font has the characters")
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", shipped_fonts())
    with lacking, house_style("Linear A 𐜀"):
        assert font_manager.FontProperties().get_family() == ["sans-serif"]
