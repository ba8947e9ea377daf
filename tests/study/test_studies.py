import codecs

import pytest
from built import few_built_in_studies

from waldboot.locations import STUDIES
from waldboot.study.catalogue import load_catalogue
from waldboot.study.layouts import layout
from waldboot.study.spec import yaml_files

STUDY = """\
title: Étude
runs: 5e3
tables:
  - id: 20.10
    title: no
    family: manova
    fixed: {m: 010, alpha: 1e-3}
    grid:
      - sizes: [[15, 15, 15], [11, 20]]
        B: [10, 20]
      - sizes, deltas: [[[30, 30], [0, 0.5]]]
"""


def load(folder, content=STUDY, **config):
    (folder / "s.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    with few_built_in_studies("paper", "chapter-12"):
        return load_catalogue({"study": "s.yaml", **config}, [folder])


def test_yaml_is_read_as_meant_and_a_grid_runs_first_key_slowest(tmp_path):
    catalogue = load(tmp_path)
    assert catalogue.collections["all"] == ["20.10"]
    table = catalogue.tables["20.10"]
    cells = [demand.cell for demand in table.demands]
    assert (table.title, table.demands[0].runs, cells[0].m, cells[0].alpha) == (
        "no",
        5000,
        10,
        0.001,
    )
    assert [(cell.sizes[0], cell.B) for cell in cells] == [
        (15, 10),
        (15, 20),
        (11, 10),
        (11, 20),
        (30, 1000),
    ]


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + STUDY.encode(),
        STUDY.replace("\n", "\r\n").encode(),
        STUDY.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + STUDY.encode("utf-16-be"),
        STUDY.encode("utf-16-le"),
    ],
    ids=["bom", "crlf", "utf-16", "utf-16-be", "utf-16 unmarked"],
)
def test_a_study_reads_the_same_however_it_was_saved(tmp_path, content):
    assert load(tmp_path, content).study == load(tmp_path).study


def test_a_study_reads_the_same_among_the_built_in_ones(tmp_path, monkeypatch):
    (file := tmp_path / "s.yaml").write_text(STUDY + "  - {<<: &a {id: 1.0, k: '1'}, b: *a}\n")
    as_a_users = yaml_files.read_yaml(file)
    monkeypatch.setattr(yaml_files, "STUDIES", tmp_path)
    assert repr(yaml_files.read_yaml(file)) == repr(as_a_users)


def test_the_command_line_beats_the_table_which_beats_the_study(tmp_path):
    study = """
    runs: 30
    seed: 4
    tables:
      - {id: a, family: wls, fixed: &small {n: 20, p: 3}}
      - {id: b, family: wls, fixed: {<<: *small, k: 0}, runs: 40}
    """

    def efforts(**config):
        tables = load(tmp_path, study, **config).tables
        return [(tables[i].demands[0].runs, tables[i].demands[0].seed) for i in ("a", "b", "4")]

    assert efforts() == [(30, 4), (40, 4), (5000, 2)]
    assert efforts(runs=5000, seed=0) == 3 * [(5000, 0)]


def test_a_series_fills_in_names_and_leaves_other_braces_alone(tmp_path):
    study = """
    tables:
      - {id: "n{n}-{number}", title: "{n} {x} {0.__class__}", family: wls, fixed: {p: 3},
         each: {n: [20, 30, 40]}, omit: {n: 30}}
    """
    titles = {table.id: table.title for table in load(tmp_path, study).study.tables}
    assert titles == {"n20-1": "20 {x} {0.__class__}", "n40-2": "40 {x} {0.__class__}"}


def test_columns_are_added_for_what_the_printed_tables_never_vary(tmp_path):
    rows = layout([demand.cell for demand in load(tmp_path).tables["20.10"].demands])
    assert ",".join(rows[0].scenario) == (
        "distribution,cov3_identity,m,n1,n2,n3,B,sigma2,sigma3,delta1,delta2,delta3,alpha"
    )
    assert ",".join(rows[4].scenario.values()) == "normal,false,10,30,30,,1000,1,,0,0.5,,0.001"


def test_a_built_in_file_works_as_a_users_study(tmp_path):
    catalogue = load(tmp_path, (STUDIES / "paper.yaml").read_bytes())
    assert catalogue.collections["all"] == catalogue.collections["paper"]
    assert catalogue.tables["4"].printed_id == "4"
