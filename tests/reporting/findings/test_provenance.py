"""The commit that a report names is that of waldboot's own checkout, or none."""

import shutil
import subprocess

import pytest

from reports import as_if_simulated, prose
from waldboot.reporting.article import findings
from waldboot.reporting.findings.provenance import Provenance

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="needs git")


@pytest.fixture
def commit(tmp_path):
    def git(*words):
        person = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", *person, *words], cwd=tmp_path, text=True)

    (tmp_path / "Snakefile").write_text("first")
    git("init", "--quiet"), git("add", "."), git("commit", "--quiet", "--message", "First")
    return git("log", "--format=%H").strip()


def told(root):
    tables = [as_if_simulated("7.1")]
    found = findings(tables, "") | {"provenance": Provenance.of(tables, "make it", root)}
    return prose("provenance", **found)


def test_a_checkout_gives_its_commit_and_says_if_it_was_edited(tmp_path, commit):
    (tmp_path / "results.csv").write_text("no change to the code")
    assert f"at this commit:\n{commit}\n" in told(tmp_path)
    (tmp_path / "Snakefile").write_text("second")
    assert f"with changes that were not committed:\n{commit}\n" in told(tmp_path)


def test_a_package_inside_a_users_repository_does_not_take_that_commit(tmp_path, commit):
    (installed := tmp_path / "site-packages").mkdir()
    assert "from a copy that records no commit" in told(installed)


def test_without_git_the_rest_is_still_told(tmp_path, commit, monkeypatch):
    monkeypatch.setenv("PATH", "")
    text = told(tmp_path)
    assert "records no commit" in text
    assert all(each in text for each in ("The seed was 2.", "\nmake it\n", "with numpy, and"))
