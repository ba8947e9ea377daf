import os
import shutil

import runs


def test_two_cores_and_split_or_packed_jobs_give_the_tables_of_one_core(reference, tmp_path):
    for name, config, jobs in [
        ("two", [], 3),
        ("packed", ["job_minutes=5"], 1),
        ("split", ["job_minutes=1e-5"], 9),
    ]:
        output = runs.run_study(tmp_path / name, *config)
        assert output.count("rule simulate:") == jobs
        assert runs.tables(tmp_path / name) == runs.tables(reference)


def test_order_and_neighbours_do_not_change_a_cell(reference, tmp_path):
    runs.run_study(
        tmp_path, text=runs.STUDY.replace("[[1, 1], [3, 1]]", "[[3, 1], [2, 2], [1, 1]]")
    )
    ours, theirs = (
        [line.partition(",")[2] for line in runs.tables(folder)["groups.csv"].splitlines()[1:]]
        for folder in (tmp_path, reference)
    )
    assert [ours[2], ours[0]] == theirs


def test_topping_up_equals_a_fresh_run_and_going_back_simulates_nothing(reference, tmp_path):
    runs.run_study(tmp_path, "runs=100")
    few, before = runs.tables(tmp_path), runs.chunks(tmp_path)
    runs.run_study(tmp_path)
    after = runs.chunks(tmp_path)
    assert before.items() <= after.items()
    assert {path.name for path in after.keys() - before.keys()} == {"000101-000300.parquet"}
    assert runs.tables(tmp_path) == runs.tables(reference) != few
    assert "rule simulate" not in runs.run_study(tmp_path, "runs=100")
    assert runs.tables(tmp_path) == few
    assert "rule simulate" not in runs.run_study(tmp_path, "runs=150")
    assert runs.chunks(tmp_path) == after


def test_another_seed_gives_other_tables(reference, finished):
    runs.run_study(finished, "seed=7")
    assert all(text != runs.tables(reference)[name] for name, text in runs.tables(finished).items())


def test_only_a_change_of_arithmetic_simulates_again_and_clean_removes_what_it_outdates(tmp_path):
    project, work = runs.copy_project(tmp_path / "project"), tmp_path / "work"
    env = {"PYTHONPATH": str(project / "src")}
    work.mkdir()
    (work / "study.yaml").write_text(runs.STUDY)

    def waldboot(*arguments):
        return runs.call(["waldboot", *arguments], work, env=env)

    def edit(file, old, new):
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    command = ("run", "--cores", 2, "--config", "study=study.yaml")
    waldboot(*command)
    family = project / "src/waldboot/simulation/families/wls/cell.py"
    edit(family, "BOOTSTRAPS = (", "# A remark.\nBOOTSTRAPS = (")
    edit(project / "reports/templates/table.html.j2", "</figure>", "Edited</figure>")
    edit(work / "study.yaml", "Two groups", "A new caption")
    edit(work / "study.yaml", "[[1, 1], [3, 1]]", "[[3, 1], [1, 1]]")
    for file in tmp_path.rglob("*"):
        os.utime(file)
    before = runs.chunks(work)
    assert "rule simulate" not in waldboot(*command)
    assert runs.chunks(work) == before
    assert "A new caption" in (work / "reports/report.html").read_text()
    assert "Edited" in (work / "results/tables/slopes.html").read_text()

    edit(family, "np.ones_like(mean)", "2 * np.ones_like(mean)")
    waldboot(*command)
    [new] = runs.chunks(work).keys() - before.keys()
    [old] = [path for path in before if "wls" in path.parts]
    assert "wls" in new.parts
    assert str(old) in waldboot("clean", "--dry-run")
    assert old in runs.chunks(work)
    waldboot("clean")
    assert runs.chunks(work).keys() == before.keys() - {old} | {new}
    assert "Nothing to be done" in waldboot(*command)


def test_results_moved_without_their_bookkeeping_are_not_simulated_again(reference, finished):
    shutil.rmtree(finished / ".snakemake")
    shutil.rmtree(finished / "results/manifests")
    assert "rule simulate" not in runs.run_study(finished)
    assert runs.tables(finished) == runs.tables(reference)


def test_forcing_a_table_rebuilds_its_files_and_cleaning_it_simulates_it_again(reference, finished):
    target = ("table-slopes", "--config", "study=study.yaml")
    output = runs.snakemake(finished, *target, "--forcerun", "table-slopes")
    assert "rule table-slopes" in output
    assert "rule simulate" not in output
    runs.call(["waldboot", "clean", "--table", "slopes", "--study", "study.yaml"], finished)
    assert runs.snakemake(finished, *target).count("rule simulate") == 1
    assert runs.tables(finished) == runs.tables(reference)
