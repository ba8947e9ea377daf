"""Edits a copy of the package, and asks a fresh interpreter for the fingerprints."""

import ast
import json
import shutil
import sys
from pathlib import Path

import pytest
import runs

import waldboot
from waldboot.simulation.storage import sources

PLUGIN = """
from waldboot.plugin import Cell
{imports}

class Own(Cell):
    family = "{name}"
    draw = measures = lambda *_: None

    def analyse(self, data, resampler):
        return {used}

DISTRIBUTIONS = {{"{name}-law": lambda rng, shape: rng.laplace(size=shape)}}
"""
PLUGINS = {
    "plain": ("import helper", "helper.HALF"),
    "calls": ("import waldboot", "waldboot.manova(data)"),
    "imports": ("from waldboot import regress", "regress(data)"),
    "looks-up": ("import waldboot as wb", "getattr(wb, data)"),
}
SCRIPT = """
import json, pathlib
from waldboot.simulation import registry
from waldboot.simulation.storage.fingerprints import fingerprint

for file in pathlib.Path().glob("plugins/own-*.py"):
    registry.load_plugin(file.resolve())
groups = {"m": 1, "sizes": (5, 5)}
cells = {name: registry.family(name)() for name in registry.family_names()[len(registry.BUILT_IN):]}
cells |= {
    "manova": registry.family("manova")(**groups),
    "law": registry.family("manova")(**groups, distribution="plain-law"),
    "anova": registry.family("anova")(sizes=(5, 5)),
    "wls": registry.family("wls")(n=20, p=3),
}
print(json.dumps({name: fingerprint(cell) for name, cell in cells.items()}))
"""
MANOVA, CALLERS = {"manova", "law"}, {"calls", "looks-up"}
ALL = {*PLUGINS, *MANOVA, "anova", "wls"}


def prepare(folder):
    source = Path(waldboot.__file__).parent
    shutil.copytree(source, folder / "waldboot")
    (folder / "plugins").mkdir()
    (folder / "plugins/helper.py").write_text("HALF = 0.5")
    for name, (imports, used) in PLUGINS.items():
        text = PLUGIN.format(name=name, imports=imports, used=used)
        # The analyses are never called here, and importing them would take most of the time.
        text = text.replace("from waldboot import", "if 0: from waldboot import")
        (folder / f"plugins/own-{name}.py").write_text(text)
    return folder


def fingerprints(folder):
    return json.loads(runs.call([sys.executable, "-c", SCRIPT], folder))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return fingerprints(prepare(tmp_path_factory.mktemp("elsewhere")))


@pytest.mark.parametrize(
    ("file", "old", "new", "rerun"),
    [
        ("simulation/families/wls.py", "mean - 5", "mean - 4", {"wls"}),
        ("simulation/families/two_sample.py", "n2 - 2", "n2 - 3", set()),
        ("methods/distributions.py", "(0.4)", "(0.3)", {*MANOVA, "anova", *CALLERS}),
        ("simulation/engine/runner.py", "DATA = 0", "DATA = 9", ALL),
        ("methods/linear/regression.py", "n / (n - p)", "n / n", {"wls", "imports", "looks-up"}),
        ("methods/groups/entries/anova.py", "(p - 2)", "(p - 3)", {"anova", *CALLERS}),
        ("methods/groups/entries/papers.py", "or min(", "or max(", {"anova", *MANOVA, *CALLERS}),
        ("analysis/means/options.py", "min(sizes) - m", "min(sizes)", CALLERS),
        ("../plugins/helper.py", "0.5", "0.6", {"plain", "law"}),
        ("../plugins/own-calls.py", "manova(data)", "manova(data, df=3)", {"calls"}),
        ("simulation/families/wls.py", "mean - 5)", "mean - 5\n  # a remark\n)", set()),
        ("simulation/families/wls.py", "The number of resamples.", "Rows.", set()),
        ("methods/quantiles.py", "must lie in [0, 1], not {level}", "is no share", set()),
        ("simulation/families/wls.py", "raise ValueError(", "raise TypeError(", {"wls"}),
        ("presentation/wording.py", "Did you mean", "Perhaps", set()),
        ("__init__.py", '__version__ = "', '__version__ = "9', set()),
    ],
)
def test_only_the_arithmetic_behind_a_cell_counts(tmp_path, original, file, old, new, rerun):
    edited = prepare(tmp_path) / "waldboot" / file
    assert old in edited.read_text()
    edited.write_text(edited.read_text().replace(old, new))
    found = fingerprints(tmp_path)
    assert {name for name in ALL if found[name] != original[name]} == rerun


def code(text):
    return sources._essence(sources._without_messages(ast.parse(text)))


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("raise InputError(f'{n} is too few' + hint)", False),
        ("def need(n) -> str | None: return 'it is too few' if n < 3 else None", False),
        ("def need(n) -> str | None: return f'{n} is too few' if n < 3 else None", False),
        ("inverse = Matrix(covariance, 'a matrix that is too few')", False),
        ("_FEW = 'it is too few'\nraise InputError(_FEW)", False),
        ("_FEW = 'it is too few'\nnamed_stream(resampler, _FEW)", True),
        ("named_stream(resampler, 'it is too few')", True),
        ("def need(n) -> str | None: return 'no rows' if n == 'few' else None", True),
        ("if n < few: raise InputError('no rows')", True),
    ],
)
def test_the_words_of_an_error_do_not_count_and_all_others_do(text, counts):
    assert (code(text) != code(text.replace("few", "small"))) == counts


def test_the_revisions_are_those_of_todays_code():
    assert runs.call([sys.executable, runs.ROOT / "scripts/revise.py", "--check"], runs.ROOT) == ""


def test_the_field_that_python_3_15_adds_to_an_import_does_not_count():
    class Import(ast.AST):
        _fields = ("names", "is_lazy")

    [node] = ast.parse("import numpy").body
    assert sources._essence(Import(names=node.names, is_lazy=0)) == sources._essence(node)
