"""Each bad study is refused with the file, the key, the value and the way out."""

from unittest.mock import patch

import pytest
from built import few_built_in_studies

from waldboot.errors import UserError
from waldboot.locations import ROOT
from waldboot.methods.distributions import DISTRIBUTIONS
from waldboot.simulation import registry
from waldboot.study.catalogue import load_catalogue

MANOVA = "id: mine, family: manova"
SIZES = "m: 2, sizes: [9, 9]"
GOOD = f"{MANOVA}, fixed: {{{SIZES}}}"
WLS = "id: mine, family: wls"
HUGE = ", ".join(f"{key}: {list(range(1, 101))}" for key in ("n", "p", "k", "B", "slices"))

TABLES = [
    (f"{GOOD}, titel: x", ["titel = 'x'", "Did you mean 'title'?"]),
    ("id: mine, family: manvoa", ["family = 'manvoa'", "Did you mean 'manova'?"]),
    (f"{MANOVA}, fixed: {{{SIZES}, sigma: [1, 2]}}", ["sigma = [1, 2]", "Did you mean 'sigmas'?"]),
    (f"{MANOVA}, fixed: {{{SIZES}, b: 5}}", ["b = 5", "Did you mean 'B'?"]),
    (f"{MANOVA}, fixed: {{{SIZES}, distribution: lognorm}}", ["'lognorm'", "mean 'lognormal'?"]),
    (f"{MANOVA}, fixed: {{m: 2}}", ["sizes is missing"]),
    (f"{MANOVA}, fixed: {{m: true, sizes: [9, 9]}}", ["m = true must be a number"]),
    (f"{MANOVA}, fixed: {{m: 2.5, sizes: [9, 9]}}", ["m = 2.5 must be a whole number"]),
    (f"{MANOVA}, fixed: {{m: 2, sizes: [9]}}", ["sizes = [9]", "two or more"]),
    (f"{MANOVA}, fixed: {{m: 9, sizes: [9, 20]}}", ["sizes = [9, 20]", "m = 9"]),
    (f"{MANOVA}, fixed: {{m: 2, sizes: [9, 900000000]}}", ["900000000", "MB"]),
    (f"{MANOVA}, fixed: {{{SIZES}, sigmas: [1, 2, 3]}}", ["sigmas = [1.0, 2.0, 3.0]", "[9, 9]"]),
    (f"{MANOVA}, fixed: {{{SIZES}, sigmas: [1, 0]}}", ["sigmas, entry 2 = 0"]),
    (f"{MANOVA}, fixed: {{{SIZES}, deltas: [0, nan]}}", ["deltas, entry 2 = 'nan'"]),
    (f"{MANOVA}, fixed: {{{SIZES}, alpha: 5}}", ["alpha = 5 must be less than 1"]),
    (f"{MANOVA}, fixed: {{m: 2}}, grid: {{sizes: [9, 9]}}", ["sizes = 9 must be a list"]),
    (f"{GOOD}, grid: {{B: 100}}", ["B = 100 must be a list", "fixed"]),
    (f"{GOOD}, grid: {{B: []}}", ["B = [] must be a list of one or more"]),
    (f"{GOOD}, grid: {{m: [3]}}", ["m is given twice, as 2 and 3"]),
    (f"{GOOD}, grid: {{'B, alpha': [100]}}", ["B, alpha = 100 must be a list of 2"]),
    (f"{GOOD}, each: {{B: [10, 20]}}", ["id = 'mine' is a duplicate", "{number}"]),
    (f"{GOOD}, omit: {{B: 7}}", ["omit = {'B': 7} matches no table"]),
    (f"{GOOD}, errata: [{{note: x, asrun: {{}}}}]", ["asrun", "Did you mean 'as_run'?"]),
    (f"{MANOVA}, fixed: {{{SIZES}, runs: 9}}", ["runs = 9", "beside `tables`"]),
    (f"{MANOVA}, fixed: {{{SIZES}, B: [9, 99]}}", ["B = [9, 99]", "under `grid`"]),
    (f"{GOOD}, runs: 1", ["runs = 1"]),
    (f"{GOOD}, family: wls", ["line 1", "'family' is given twice"]),
    (f"{MANOVA}, fixed: {{{SIZES}, dispersion: poled}}", ["'poled'", "Did you mean 'pooled'?"]),
    (f"{MANOVA}, fixed: {{{SIZES}, dispersion: [[1]]}}", ["must be 2 × 2"]),
    (f"{MANOVA}, fixed: {{{SIZES}, dispersion: [1, 2]}}", ["dispersion = [1, 2]", "square matrix"]),
    (f"{MANOVA}, fixed: {{{SIZES}, dispersion: bootstrap, B: 2}}", ["B = 2 must exceed"]),
    ("id: a, family: hd_manova, fixed: {m: 50, sizes: [9, 9], dispersion: pooled}", ["m = 50"]),
    ("id: a, family: two_sample, fixed: {m: 9, n1: 9, n2: 20}", ["[9, 20]", "m = 9"]),
    ("id: a, family: pooled_t, fixed: {n1: 2, n2: 2}", ["n1 = 2", "degrees of freedom"]),
    ("id: a, family: anova, fixed: {sizes: [5, 5], sds: [1]}", ["sds = [1.0]", "[5, 5]"]),
    (f"{WLS}, fixed: {{n: 20, p: 20}}", ["n = 20 must exceed p = 20"]),
    (f"{WLS}, fixed: {{n: 50, p: 8, B: 6}}", ["B = 6 must exceed 6"]),
    (f"{WLS}, fixed: {{n: 50, p: 4, k: 3}}", ["k = 3", "p = 4"]),
    (f"{WLS}, fixed: {{n: 12, p: 4}}", ["slices = 7", "n = 12"]),
    (f"{WLS}, fixed: {{n: 50, p: 4, psi: 1}}", ["psi = 1"]),
    (f"{WLS}, fixed: {{n: 50, p: 4, wtype: 8}}", ["wtype = 8", "3-as-run"]),
    (f"{WLS}, grid: {{{HUGE}}}", ["10,000,000,000 cells", "100,000"]),
    (GOOD.replace("mine", "../up"), ["id = '../up' is not a safe file name"]),
    (GOOD.replace("mine", "'a; rm b'"), ["id = 'a; rm b' is not a safe file name"]),
    (GOOD.replace("mine", "12.10"), ["id = '12.10'", "published", "my-12.10"]),
    (GOOD.replace("mine", "mlm-1"), ["id = 'mlm-1'", "published"]),
    (f"{GOOD}}}, {{{GOOD.replace('mine', 'MINE')}", ["id = 'MINE' is a duplicate"]),
]
FILES = [
    (b"", ["must be a mapping"]),
    (b"tables: []", ["tables = [] must not be empty"]),
    (b"table: []", ["Did you mean 'tables'?"]),
    (b"tables:\n  - id: a\n\tfamily: wls", ["line 3", "not valid YAML"]),
    (b"tables: !!python/object/apply:os.getcwd []", ["line 1", "not valid YAML"]),
    (b"\ntitle: caf\xe9", ["line 2", "Save it as UTF-8"]),
    (f"plugins: [gone.py]\ntables: [{{{GOOD}}}]".encode(), ["plugins = 'gone.py' is not a file"]),
    *((f"tables: [{{{table}}}]".encode(), words) for table, words in TABLES),
]


@pytest.fixture(autouse=True)
def few_studies():
    with few_built_in_studies():
        yield


@pytest.fixture
def no_plugins_left():
    with patch.dict(DISTRIBUTIONS), patch.dict(registry._from_plugins):
        yield
    registry.family.cache_clear()


@pytest.mark.parametrize(("content", "words"), FILES, ids=[words[0] for _, words in FILES])
def test_a_bad_study_is_refused(tmp_path, content, words):
    (tmp_path / "bad.yaml").write_bytes(content)
    with pytest.raises(UserError) as refusal:
        load_catalogue({"study": "bad.yaml"}, [tmp_path])
    for expected in ("bad.yaml", *words):
        assert expected in str(refusal.value)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"rnus": 5}, "--config: rnus = 5 is not a known key. Did you mean 'runs'?"),
        ({"runs": 0}, "--config: runs = 0"),
        ({"runs": True}, "runs = true must be a number"),
        ({"seed": -1}, "seed = -1"),
        ({"target_mcse": 5}, "target_mcse = 5"),
        ({"tables": 12.1}, "such as table-12.10"),
        ({"study": "mien.yaml"}, "Did you mean 'mine.yaml'?"),
    ],
)
def test_a_bad_setting_is_refused(tmp_path, config, message):
    (tmp_path / "mine.yaml").touch()
    with pytest.raises(UserError) as refusal:
        load_catalogue(config, [tmp_path])
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\ny = 1 / 0", "line 2: ZeroDivisionError"),
        ("def f(:", "SyntaxError"),
        ("x = 1", "adds nothing"),
        ("DISTRIBUTIONS = {'normal': print}", "'normal' is taken"),
        ("ERROR_LAWS = {'=1+1': print}", "must be a word"),
        (
            "from waldboot.plugin import Cell\nclass A(Cell): family = 'a'",
            "does not define analyse",
        ),
    ],
)
@pytest.mark.usefixtures("no_plugins_left")
def test_a_bad_plugin_is_refused(tmp_path, code, message):
    (tmp_path / "extra.py").write_text(code)
    (tmp_path / "s.yaml").write_text(f"plugins: extra.py\ntables: [{{{GOOD}}}]")
    with pytest.raises(UserError, match=rf"extra\.py.*{message}"):
        load_catalogue({"study": "s.yaml"}, [tmp_path])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("np.quantile", "np.quantil", r"skewness\.py, line \d+: AttributeError"),
        ('Mean("length")', 'Mean("lenght")', "measures 'lenght', but records only covers, length"),
        (
            'Rate("covers", "coverage"',
            'Rate("length", "coverage"',
            "outcomes that are true or false",
        ),
        ("nominal=0.95", "nominal=95", "nominal value from 0 to 1"),
        ("size=(runs, self.n)", "size=(self.n, runs)", "first axis is the run"),
        ("rng.laplace(", "rng.exponential(", "has a mean of about 1, and must have mean zero"),
    ],
)
@pytest.mark.usefixtures("no_plugins_left")
def test_a_plugins_mistake_is_found_by_trying_it(tmp_path, old, new, message):
    for file in (ROOT / "examples/plugin").glob("s*"):
        (tmp_path / file.name).write_text(file.read_text().replace(old, new))
    with pytest.raises(UserError, match=rf"study\.yaml: table .*{message}"):
        load_catalogue({"study": "study.yaml"}, [tmp_path])
