"""A study that was written for version 0.1 may have names that are built in by now."""

import shutil

import pytest

from reports import computed, report
from waldboot.simulation import registry
from waldboot.study import catalogue

PLUGIN = """
from waldboot.plugin import Cell, Rate

TESTS = "whatever the author meant"

class Mine(Cell):
    family = "{family}"

    def draw(self, rng, runs):
        return [rng.random(runs)]

    def analyse(self, data, resampler):
        return dict(low=data[0] < 0.05)

    def measures(self):
        return [Rate("low", "rejection", 0.05)]
"""
ENTRY = "family: manova, fixed: {m: 1, sizes: [9, 9]}"


@pytest.fixture
def studies(plugins, monkeypatch):
    """The built-in studies, with only what the default target needs and one later table."""
    (own := plugins / "studies").mkdir()
    for name in ("paper", "wild-worst-case"):
        shutil.copy(catalogue.STUDIES / f"{name}.yaml", own)
    later = "{id: comparison-fresh, family: comparison, fixed: {m: 1, sizes: [9, 9]}}"
    (own / "comparison.yaml").write_text(f"tables: [{later}]")
    monkeypatch.setattr(catalogue, "STUDIES", own)
    monkeypatch.setattr(catalogue, "_DEFAULT_STUDIES", ["paper"])
    return own


def load(studies, text):
    (studies.parent / "study.yaml").write_text(text)
    return catalogue.load_catalogue({"study": "study.yaml", "runs": 100}, [studies.parent])


@pytest.mark.parametrize("name", ["wild-worst-case", "Comparison-Fresh"])
def test_a_later_table_gives_up_its_id(studies, name):
    found = load(studies, f"tables: [{{id: {name}, {ENTRY}}}]")
    assert [t.family for t in found.tables.values() if t.id.lower() == name.lower()] == ["manova"]
    assert {target for target, ids in found.collections.items() if name in ids} == {
        "all",
        "everything",
    }


def test_so_it_does_to_a_target_that_a_user_added(studies):
    (studies / "z-my-own-target.yaml").write_text(f"tables: [{{id: comparison-fresh, {ENTRY}}}]")
    assert catalogue.load_catalogue({}, []).tables["comparison-fresh"].family == "manova"


@pytest.mark.parametrize("family", registry.LATER)
def test_a_plugin_keeps_its_familys_name_and_gets_a_plain_report(studies, family):
    (studies.parent / "mine.py").write_text(PLUGIN.format(family=family))
    found = load(studies, f"plugins: [mine.py]\ntables: [{{id: mine, family: {family}}}]")
    assert [table.id for table in found.tables.values() if table.family == family] == ["mine"]
    assert not found.tables["mine"].compares_tests
    text = report(computed(found.tables["mine"]))
    assert "This family of simulations comes from a plugin." in text
    assert "Which test" not in text
