"""Edits the package's code as its fingerprints read it, and sees which of them change."""

import ast
import inspect
import json
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pytest
import runs

from waldboot.locations import PACKAGE
from waldboot.simulation import registry
from waldboot.simulation.storage import fingerprints, sources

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
MANOVA, CALLERS = {"manova", "law"}, {"calls", "looks-up"}
ALL = {*PLUGINS, *MANOVA, "anova", "wls"}


@pytest.fixture
def with_plugins(folder):
    (folder / "helper.py").write_text("HALF = 0.5")
    for name, (imports, used) in PLUGINS.items():
        (folder / f"own-{name}.py").write_text(PLUGIN.format(name=name, imports=imports, used=used))
    return folder


def found():
    """The fingerprints of some cells, with the plugins of the working directory."""
    with registry.plugins_apart():
        for file in Path.cwd().glob("own-*.py"):
            registry.load_plugin(file)
        cells = {name: registry.family(name)() for name in PLUGINS} | {
            "manova": registry.family("manova")(m=1, sizes=(5, 5)),
            "law": registry.family("manova")(m=1, sizes=(5, 5), distribution="plain-law"),
            "anova": registry.family("anova")(sizes=(5, 5)),
            "wls": registry.family("wls")(n=20, p=3),
        }
        return {name: fingerprints.fingerprint(cell) for name, cell in cells.items()}


@contextmanager
def as_if_edited(file, old, new):
    """The package is seen with this edit, and its own files stay as they are."""
    text = file.read_text(encoding="utf-8")
    assert old in text
    with patch.object(Path, "read_bytes", return_value=text.replace(old, new).encode()):
        edited = sources._read(file, None)
    read = sources._read_package
    with (
        patch.object(sources, "_read_package", lambda each: edited if each == file else read(each)),
        patch.object(fingerprints, "_digest", fingerprints._digest.__wrapped__),
    ):
        yield


def changed(before):
    return {name for name, now in found().items() if now != before[name]}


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
        ("simulation/families/wls.py", "mean - 5)", "mean - 5\n  # a remark\n)", set()),
        ("simulation/families/wls.py", "The number of resamples.", "Rows.", set()),
        ("methods/quantiles.py", "must lie in [0, 1], not {level}", "is no share", set()),
        ("simulation/families/wls.py", "raise ValueError(", "raise TypeError(", {"wls"}),
        ("presentation/wording.py", "Did you mean", "Perhaps", set()),
        ("__init__.py", '__version__ = "', '__version__ = "9', set()),
    ],
)
def test_only_the_arithmetic_behind_a_cell_counts(with_plugins, file, old, new, rerun):
    before = found()
    with as_if_edited(PACKAGE / file, old, new):
        assert changed(before) == rerun


@pytest.mark.parametrize(
    ("file", "old", "new", "rerun"),
    [
        ("helper.py", "0.5", "0.6", {"plain", "law"}),
        ("own-calls.py", "manova(data)", "manova(data, df=3)", {"calls"}),
    ],
)
def test_a_plugins_code_counts_for_its_own_cells(with_plugins, file, old, new, rerun):
    before = found()
    runs.edit(with_plugins / file, old, new)
    assert changed(before) == rerun


def test_a_copy_of_the_package_elsewhere_differs_by_its_edit_alone(with_plugins):
    copy = shutil.copytree(PACKAGE, with_plugins / "waldboot")
    runs.edit(copy / "simulation/families/wls.py", "mean - 5", "mean - 4")
    imports = "import json\nfrom pathlib import Path\nfrom waldboot.simulation import registry"
    script = [imports, "from waldboot.simulation.storage import fingerprints", f"{PLUGINS = }"]
    script += [inspect.getsource(found), "print(json.dumps(found()))"]
    theirs = runs.call([sys.executable, "-c", "\n".join(script)], with_plugins)
    assert changed(json.loads(theirs)) == {"wls"}


def code(text):
    sources._drop_messages(tree := ast.parse(text))
    return sources._essence(tree)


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


def test_the_revisions_are_those_of_todays_code(monkeypatch):
    monkeypatch.syspath_prepend(runs.ROOT / "scripts")
    import revise

    with registry.plugins_apart():
        revise.main(["--check"])
        with (
            as_if_edited(PACKAGE / "simulation/families/wls.py", "mean - 5", "mean - 4"),
            pytest.raises(SystemExit, match="The code of wls has changed"),
        ):
            revise.main(["--check"])


def test_the_field_that_python_3_15_adds_to_an_import_does_not_count():
    class Import(ast.AST):
        _fields = ("names", "is_lazy")

    [node] = ast.parse("import numpy").body
    assert sources._essence(Import(names=node.names, is_lazy=0)) == sources._essence(node)
