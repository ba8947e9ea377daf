import os
import re
import shutil

import pytest
import runs


@pytest.mark.parametrize(("minutes", "jobs"), [(5, 1), (1e-5, 9)])
def test_packed_or_split_jobs_on_two_cores_give_the_tables_of_one_core(
    reference, tmp_path, minutes, jobs
):
    assert runs.run_tables(tmp_path, f"job_minutes={minutes}").count("rule simulate:") == jobs
    assert runs.tables(tmp_path) == runs.tables(reference)
    assert "Nothing to be done" in runs.run_tables(tmp_path)


def test_order_and_neighbours_do_not_change_a_cell(reference, tmp_path):
    runs.run_tables(
        tmp_path, text=runs.STUDY.replace("[[1, 1], [3, 1]]", "[[3, 1], [2, 2], [1, 1]]")
    )
    ours, theirs = (
        [line.partition(",")[2] for line in runs.tables(folder)["groups.csv"].splitlines()[1:]]
        for folder in (tmp_path, reference)
    )
    assert [ours[2], ours[0]] == theirs


def test_topping_up_equals_a_fresh_run_and_going_back_simulates_nothing(reference, tmp_path):
    runs.run_tables(tmp_path, "runs=100")
    few, before = runs.tables(tmp_path), runs.chunks(tmp_path)
    runs.run_tables(tmp_path)
    after = runs.chunks(tmp_path)
    assert before.items() <= after.items()
    assert {path.name for path in after.keys() - before.keys()} == {"000101-000300.parquet"}
    assert runs.tables(tmp_path) == runs.tables(reference) != few
    # Snakemake sees no reason to rebuild a file that is named alone, and newer than its inputs.
    files = [f"results/tables/{name}" for name in few]
    output = runs.run_study(tmp_path, "runs=100", "--rerun-triggers", "mtime", targets=files)
    assert "rule simulate" not in output
    assert runs.tables(tmp_path) == few
    assert runs.chunks(tmp_path) == after


def test_another_seed_gives_other_tables_at_the_cost_announced_and_the_rate_asked_for(
    reference, finished
):
    output = runs.run_tables(finished, "seed=7", "--max-jobs-per-timespan", "1/2s")
    assert output.index("To simulate: 3 cells of 300 runs") < output.index("rule simulate")
    assert "Job rate limit reached" in output
    assert all(text != runs.tables(reference)[name] for name, text in runs.tables(finished).items())


def test_only_a_change_of_arithmetic_simulates_again_and_clean_removes_what_it_outdates(
    finished, tmp_path
):
    project, work = runs.copy_project(tmp_path / "project"), finished
    for study in project.glob("config/studies/*.yaml"):  # which each command would load
        if study.stem not in ("paper", "chapter-10", "chapter-12"):
            study.unlink()
    env = {"PYTHONPATH": str(project / "src"), "PYTHONDONTWRITEBYTECODE": ""}

    def waldboot(*arguments):
        return runs.call(["waldboot", *arguments], work, env=env)

    command = ("run", "--cores", 2, "--config", "study=study.yaml")
    family = project / "src/waldboot/simulation/families/wls.py"
    runs.edit(family, "BOOTSTRAPS = (", "# A remark.\nBOOTSTRAPS = (")
    runs.edit(project / "reports/templates/table.html.j2", "</nav>", "Edited</nav>")
    runs.edit(work / "study.yaml", "Two groups", "A new caption")
    runs.edit(work / "study.yaml", "[[1, 1], [3, 1]]", "[[3, 1], [1, 1]]")
    for file in (*work.rglob("*"), *family.parent.glob("*.py"), project / "Snakefile"):
        os.utime(file)
    before = runs.chunks(work)
    assert "rule simulate" not in waldboot(*command)
    assert runs.chunks(work) == before
    assert "A new caption" in (work / "reports/report.html").read_text()
    assert "waldboot run --cores all --config" in (work / "reports/report.html").read_text()
    assert "Edited" in (work / "results/tables/slopes.html").read_text()

    runs.edit(family, "np.ones_like(mean)", "2 * np.ones_like(mean)")
    command = ("run", *runs.TABLES, *command[1:])
    waldboot(*command)
    [new] = runs.chunks(work).keys() - before.keys()
    [old] = [path for path in before if "wls" in path.parts]
    assert "wls" in new.parts
    assert str(old) in waldboot("clean")
    assert runs.chunks(work).keys() == before.keys() - {old} | {new}
    assert "Nothing to be done" in waldboot(*command)


def test_results_moved_without_their_bookkeeping_are_not_simulated_again(reference, finished):
    shutil.rmtree(finished / ".snakemake")
    shutil.rmtree(finished / "results/manifests")
    assert "rule simulate" not in runs.run_tables(finished)
    assert runs.tables(finished) == runs.tables(reference)


def test_forcing_a_table_rebuilds_its_files_and_cleaning_it_simulates_it_again(reference, finished):
    target = ("table-slopes", "--config", "study=study.yaml")
    output = runs.snakemake(finished, *target, "--forceall", env=runs.FEW)
    assert "run `waldboot clean --table ID --study FILE`" in output
    assert "rule table-slopes" in output
    assert "rule simulate" not in output
    runs.waldboot(finished, "clean", "--table", "slopes", "--study", "study.yaml")
    assert runs.snakemake(finished, *target, env=runs.FEW).count("rule simulate") == 1
    assert runs.tables(finished) == runs.tables(reference)


def test_a_table_follows_cells_that_were_simulated_afresh_for_another(finished):
    chunk = finished / next(path for path in runs.chunks(finished) if "wls" in path.parts)
    os.utime(chunk)
    output = runs.run_tables(finished, "--dry-run")
    assert ("rule table-slopes" in output, "rule table-groups" in output) == (True, False)


def test_the_report_is_that_of_the_study_named_whatever_snakemake_remembers(finished):
    (finished / "other.yaml").write_text("tables: [{id: other, family: wls, fixed: {n: 30, p: 3}}]")
    runs.snakemake(finished, "--config", "study=other.yaml", "runs=10", env=runs.FEW)
    assert "Two groups" not in (finished / "reports/report.html").read_text()
    assert "rule reports" in runs.run_study(finished, "--dry-run", "--rerun-triggers", "mtime")
    shutil.rmtree(finished / ".snakemake")
    runs.run_study(finished, targets=["reports/report.tex"])
    for report in ("report.html", "report.tex"):
        assert "Two groups" in (finished / "reports" / report).read_text()


def test_a_pdf_for_other_settings_says_what_it_costs_and_how_to_get_that_of_the_trial(finished):
    output = runs.snakemake(finished, "reports/report.pdf", "--dry-run", "--quiet", "rules")
    assert re.search(r"To simulate: 525 cells of 5,000 runs, .* about \d+ min on one core", output)
    assert output.rstrip().endswith("--cores all --config study=study.yaml")


def test_a_dry_run_shows_what_is_missing_and_changes_no_file(finished):
    def files():
        found = (file for file in finished.rglob("*") if file.parent.name not in ("log", "iocache"))
        return {file: file.stat().st_mtime_ns for file in found if file.is_file()}

    (finished / next(iter(runs.chunks(finished)))).unlink()
    next(finished.glob("results/manifests/jobs/wls-*")).unlink()
    before = files()
    output = runs.run_study(finished, "--dry-run")
    assert output.count("rule simulate:") == output.count("rule table-") == 1
    assert files() == before


def test_no_request_outlives_its_workflow_and_clean_removes_those_of_a_crash(finished):
    requests = finished / ".snakemake/waldboot"
    assert not list(requests.iterdir())
    (requests / "left.json").touch()
    runs.waldboot(finished, "clean")
    assert not requests.exists()
