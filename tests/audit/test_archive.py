import hashlib
import io
import json
import shlex
import shutil
import warnings
import zipfile
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from built import build, chunks_of, falsify, few_built_in_studies, state, waldboot
from runs import ROOT

from waldboot.audit.archive import layout
from waldboot.pipeline.lock import folder_lock

OWN = ("--study", "study.yaml")


@pytest.fixture(scope="module")
def archive(finished, tmp_path_factory):
    file = tmp_path_factory.mktemp("archive") / "study.zip"
    with few_built_in_studies():
        waldboot("export", file, "--directory", finished, *OWN)
    return file


def members(file):
    with zipfile.ZipFile(file) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def test_unzipped_it_is_a_folder_that_verifies(archive, folder):
    shutil.unpack_archive(archive, folder)
    for line in Path("SHA256SUMS").read_text().splitlines():
        assert hashlib.sha256(Path(line[66:]).read_bytes()).hexdigest() == line[:64]
    readme = Path("README.md").read_text()
    assert readme.startswith(r"# Coins \| \<b\>and\</b\> groups")
    [command] = [each for each in readme.splitlines() if each.startswith("    waldboot verify")]
    with few_built_in_studies():
        said = waldboot(*shlex.split(command)[1:])
    assert "800 of 800 stored runs" in said
    assert "3 of 3 built tables" in said


def test_the_metadata_have_what_ro_crate_and_its_profile_require(archive):
    files = members(archive)
    crate = json.loads(files["ro-crate-metadata.json"])
    graph = {each["@id"]: each for each in crate["@graph"]}
    assert len(graph) == len(crate["@graph"])
    assert crate["@context"] == "https://w3id.org/ro/crate/1.2/context"
    descriptor = graph["ro-crate-metadata.json"]
    assert descriptor["conformsTo"] == {"@id": "https://w3id.org/ro/crate/1.2"}
    root = graph[descriptor["about"]["@id"]]
    assert root["@type"] == "Dataset"
    assert all(root[key] for key in ("name", "description", "datePublished", "license"))
    assert "Profile" in graph[root["conformsTo"]["@id"]]["@type"]
    action = graph[root["mentions"]["@id"]]
    assert action["@type"] == "CreateAction"
    assert graph[action["instrument"]["@id"]]["name"] == "waldboot"
    assert {"@id": "study/code/odds.py"} in action["object"]
    assert {"@id": "results/cells/"} in action["result"]
    for part in (graph[each["@id"]] for each in root["hasPart"]):
        if part["@type"] == "File":
            assert part["sha256"] == hashlib.sha256(files[unquote(part["@id"])]).hexdigest()


def test_it_holds_only_the_tables_that_are_named_and_says_how_they_were_built(study):
    build(study, ["groups"], runs=100, seed=9)
    Path("reports").mkdir()
    Path("reports/report.html").write_text('<figure id="table-coins">')
    waldboot("export", "groups.zip", "table-groups", *OWN)
    waldboot("export", "coins.zip", "table-coins", *OWN)
    names = members("groups.zip")
    assert [Path(x).parent.name for x in names if x.startswith("results/cells")] == ["9"]
    assert "reports/report.html" in members("coins.zip").keys() - names.keys()
    command = "table-groups --config study=study/study.yaml runs=100 seed=9"
    assert command in waldboot("import", "groups.zip", "--directory", "other")
    assert "exists" in waldboot("export", "groups.zip", *OWN, ok=False)
    assert "must end in .zip" in waldboot("export", "table-groups", *OWN, ok=False)


def test_a_studys_data_files_and_linked_plugins_go_where_it_looks_for_them(study):
    Path("project").mkdir()
    Path("project/linked.py").symlink_to(study / "code/coin.py")
    shutil.copy(ROOT / "examples/seedlings.csv", "seedlings.csv")
    drawn = {"population": {"file": "../seedlings.csv", "group": "soil"}, "B": 20}
    tables = [
        {"id": "own", "family": "comparison", "tests": ["pillai"], "fixed": drawn},
        {"id": "coins", "family": "coin"},
    ]
    text = json.dumps({"plugins": "linked.py", "runs": 50, "tables": tables})
    Path("project/study.yaml").write_text(text)
    build("project")
    waldboot("export", "own.zip", "--directory", "project", "--study", "project/study.yaml")
    shutil.unpack_archive("own.zip", "elsewhere")
    said = waldboot("verify", "--directory", "elsewhere", "--study", "study/project/study.yaml")
    assert "2 of 2 built tables" in said


def test_after_an_import_nothing_is_simulated_and_the_tables_are_the_same(study, archive):
    tables = {file: file.read_bytes() for file in Path().glob("results/tables/*.csv")}
    shutil.rmtree("results")
    outside = state(study)
    waldboot("import", archive)
    assert {k: v for k, v in state(study).items() if k.parts[0] != "results"} == outside
    imported = state("results/cells")
    build(study)
    assert state("results/cells") == imported
    assert {file: file.read_bytes() for file in tables} == tables


def test_only_the_runs_that_the_folder_lacks_are_added(study, archive):
    shutil.rmtree("results")
    build(study, ["groups"], runs=100)
    [own] = chunks_of("manova")
    falsify(own, "classical_coverage", 5, lambda flag: not flag)
    content = own.read_bytes()
    assert f"differ from those in {own}" in waldboot("import", archive)
    assert [x.stem for x in chunks_of("manova")] == ["000001-000100", "000101-000200"]
    assert own.read_bytes() == content
    before = state("results/cells")
    assert "Added the runs of 0 chunks" in waldboot("import", archive)
    assert state("results/cells") == before
    own.unlink()
    waldboot("import", archive)
    shutil.rmtree("results/tables")
    assert "200 of 200 stored runs" in waldboot("verify", "groups", "--config", "runs=200", *OWN)


def test_a_damaged_file_is_not_overwritten_either(study, archive):
    [own] = chunks_of("manova")
    own.write_bytes(b"cut")
    assert f"{own} is damaged, and was kept" in waldboot("import", archive)
    assert own.read_bytes() == b"cut"


def test_it_is_refused_beside_a_running_workflow(study, archive):
    with folder_lock():
        assert "Another workflow is running" in waldboot("import", archive, ok=False)


def repacked(archive, changes, *, sums=True):
    """With some files replaced, or with None removed, and by default with checksums to match."""
    files = {k: v for k, v in (members(archive) | changes).items() if v is not None}
    if sums:
        del files["SHA256SUMS"]
        lines = (f"{hashlib.sha256(v).hexdigest()}  {k}\n" for k, v in files.items())
        files["SHA256SUMS"] = "".join(lines).encode()
    with zipfile.ZipFile("changed.zip", "w", zipfile.ZIP_DEFLATED) as opened:
        for name, content in files.items():
            opened.writestr(name, content)
    return Path("changed.zip")


def refusal(file):
    before = state(Path())
    said = waldboot("import", file, "--directory", "new", ok=False)
    assert state(Path()) == before
    assert said.count("\n") == 1
    return said


def last_chunk(archive):
    return max(item for item in members(archive).items() if item[0].startswith("results/cells"))


def test_no_code_of_the_archive_is_run_or_written(folder, archive):
    waldboot("import", repacked(archive, {"study/code/coin.py": b"open('ran', 'w')"}))
    assert sorted(path.name for path in folder.iterdir()) == ["changed.zip", "results"]


@pytest.mark.parametrize("name", ["../out.txt", "results/cells/../../../out", "a\\..\\b", "C:/out"])
def test_a_path_outside_the_folder_is_refused(folder, archive, name):
    assert "outside the folder" in refusal(repacked(archive, {name: b""}))


def test_an_absolute_path_a_link_and_a_double_entry_are_refused(folder, archive):
    assert "outside the folder" in refusal(repacked(archive, {str(folder / "out"): b""}))
    link = zipfile.ZipInfo("results/link")
    link.external_attr = 0o120777 << 16
    for entry, cause in ((link, "is a link"), ("README.md", "twice")):
        with (
            warnings.catch_warnings(action="ignore"),
            zipfile.ZipFile(repacked(archive, {}), "a") as opened,
        ):
            opened.writestr(entry, "..")
        assert cause in refusal("changed.zip")


def test_damage_anywhere_is_refused(folder, archive):
    (name, content), whole = last_chunk(archive), archive.read_bytes()
    assert "checksum" in refusal(repacked(archive, {name: content + b" "}, sums=False))
    assert "checksum" in refusal(repacked(archive, {"README.md": b""}, sums=False))
    assert "has no checksum" in refusal(repacked(archive, {"more": b""}, sums=False))
    assert f"lacks '{name}'" in refusal(repacked(archive, {name: None}, sums=False))
    assert "did not write it" in refusal(repacked(archive, {layout.DESCRIPTION: None}))
    Path("changed.zip").write_bytes(whole[:-100])
    assert "cut short" in refusal("changed.zip")
    middle = whole.index(name.encode()) + len(name) + 50
    Path("changed.zip").write_bytes(whole[:middle] + bytes(20) + whole[middle + 20 :])
    assert f"{name} is damaged" in refusal("changed.zip")


def parquet(table):
    pq.write_table(table, file := io.BytesIO())
    return file.getvalue()


def test_a_chunk_must_be_what_its_path_says(folder, archive):
    name, content = last_chunk(archive)
    table = pq.ParquetFile(io.BytesIO(content)).read()
    worded = parquet(table.append_column("note", pa.array(["x"] * len(table))))
    for changes, cause in (
        ({name: content[:-9]}, "is damaged"),
        ({name.replace("/2/", "/3/"): content}, "its seed is 2, not 3"),
        ({"results/cells/run.py": b""}, "is not the path of a chunk"),
        ({name: worded}, "that waldboot does not write"),
    ):
        assert cause in refusal(repacked(archive, changes))


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES", "MOST_FILE_BYTES"])
def test_a_size_past_a_limit_is_refused(folder, archive, monkeypatch, limit):
    monkeypatch.setattr(layout, limit, 10)
    assert "the limit is" in refusal(archive)


def test_a_small_chunk_that_unpacks_past_the_limit_is_refused(folder, archive, monkeypatch):
    monkeypatch.setattr(layout, "MOST_FILE_BYTES", 10**6)
    zeros = parquet(pa.table({"run": pa.repeat(0, 200_000)}))
    assert len(zeros) < 10**4
    assert "unpacks to 2 MB" in refusal(repacked(archive, {last_chunk(archive)[0]: zeros}))


def test_a_later_format_asks_for_an_upgrade(folder, archive):
    later = repacked(archive, {layout.DESCRIPTION: b'{"format_version": 2}'})
    assert "Upgrade waldboot" in refusal(later)
