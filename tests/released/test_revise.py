"""Edits a copy of the project, and asks `scripts/revise.py` to let it keep the stored runs."""

import json
import shlex
import sys

import pytest
import runs

pytestmark = pytest.mark.slow

RECOMMENDED = "src/waldboot/methods/groups/entries/recommended.py"
SMALL_GROUPS = "return PARAMETRIC.compute(batch)"
DOUBLED = "return WaldTest(2 * (test := PARAMETRIC.compute(batch)).statistic, test.law)"

MODULE = """\
class Runner:
    def compute(self, x):
        if x > 100:
            message = "large"
            raise ValueError(message)
        if x > 0:
            x += 1
        if x > 50:
            x *= 2
            x += 1
        if x > 60:  # in no run: as a test
            x = 0
        for _ in range(3):
            if x:
                return helper(x) if x < 9 else 7
        return 8


def helper(x):
    return x or [y for y in LAWS["a"](x)]


def unused(x):
    return -x


def reason(x) -> str | None:
    return "no" if x else None


LAWS = {"a": lambda x: x + 1, "b": reason}
"""


def test_every_kind_of_branch_is_reported_but_no_refusal_and_no_idle_function(folder):
    (file := folder / "module.py").write_text(MODULE)
    (folder / "test_it.py").write_text(
        "from module import Runner\ndef test_it(): assert Runner().compute(1) == 2"
    )
    script = runs.ROOT / "scripts/branches.py"
    runs.call([sys.executable, script, "found.json", file, "--", "test_it.py"], folder)
    assert json.loads((folder / "found.json").read_text())[str(file)] == [
        [6, "the case that `x > 0` is false"],
        [9, "x *= 2"],
        [14, "the case that `x` is false"],
        [15, "7"],
        [16, "return 8"],
        [20, "[y for y in LAWS['a'](x)]"],
        [31, "x + 1"],
    ]


@pytest.fixture(scope="module")
def doubled(tmp_path_factory):
    """A project in which `recommended` doubles its statistic for groups under five rows."""
    project = runs.copy_project(tmp_path_factory.mktemp("edited") / "project")
    runs.edit(project / RECOMMENDED, SMALL_GROUPS, DOUBLED)
    return project


def refusal(project, pin, *script):
    """With one pin, for speed."""
    revisions = project / "src/waldboot/simulation/storage/revisions.json"
    before = revisions.read_text()
    options = shlex.join(["-k", pin, f"--basetemp={project.parent / pin}"])
    settings = {"PYTHONPATH": str(project / "src"), "PYTEST_ADDOPTS": options}
    output = runs.call([sys.executable, *script], project / "scripts", ok=False, env=settings)
    assert revisions.read_text() == before
    return output


def test_an_edit_in_a_pinned_branch_is_refused_for_its_digits(doubled):
    only_the_pins = "import revise; revise.check_families(set())"
    output = refusal(doubled, "pin-small-groups", "-c", only_the_pins)
    assert "1 failed" in output
    assert "The released digits have changed" in output


def test_an_edit_in_a_branch_without_a_pin_is_refused_with_its_line(doubled):
    output = refusal(doubled, "pin-wide-effect", "revise.py")  # whose groups are larger
    lines = [each.strip() for each in (doubled / RECOMMENDED).read_text().splitlines()]
    assert "1 passed" in output
    assert f"{RECOMMENDED}:{lines.index(DOUBLED) + 1}: {DOUBLED}" in output
    assert output.count(RECOMMENDED) == 1
    assert "python tests/pins.py FOLDER" in output
