"""The rendered reports, in a browser and through LaTeX."""

import os
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
import runs
from playwright.sync_api import expect, sync_playwright
from runs import needs_latex

from reports import CATALOGUE, as_if_simulated, committed
from waldboot.reporting.article import Article

AWKWARD = r"50% & a_b <script>alert(1)</script> $x$ \input{y} Pötscher Wałęsa"
STUDY = f"""\
title: '{AWKWARD}'
tables:
  - id: own_1
    title: '{AWKWARD} ~^#"[*] 中'
    family: anova
    fixed: {{B: 50}}
    grid:
      sizes: [[5, 5], {list(range(10, 50))}]
  - id: "4"
    title: Regression
    family: wls
    fixed: {{n: 100, B: 200, p: 4, k: 2, wtype: 6}}
    grid: {{psi: [0, 0.5, 0.9]}}
"""
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
CONFIG = ["--config", "study=study.yaml", "runs=200"]


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    runs.run_study(folder, "runs=200", text=STUDY)
    return folder


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("needs Chromium: apt-get install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def open_report(browser, work, **options):
    """The page, and a list that gathers its errors, dialogs and requests for other files."""
    page, trouble = browser.new_context(**options).new_page(), []
    address = (work / "reports/report.html").as_uri()
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: trouble.append(happening))
    page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r.url))
    page.goto(address)
    return page, trouble


def test_every_control_works_with_no_error_and_no_request(browser, work):
    page, trouble = open_report(browser, work)
    expect(page.locator("h1")).to_have_text(AWKWARD)
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)").count(True) >= 3
    result = page.locator("[data-id='4']")
    page.locator("#abstract ~ p").get_by_role("link", name="4", exact=True).first.click()
    expect(page.locator("#table-4 figcaption")).to_be_in_viewport()

    printed = result.get_by_role("row").filter(has_text="print").first
    expect(printed).to_be_hidden()
    result.get_by_label("Compare with the print").check()
    expect(printed).to_contain_text("0.953")
    expect(page.locator("#table-4")).to_be_hidden()

    with page.expect_download() as download:
        result.get_by_text("Download CSV").click()
    assert download.value.path().read_text() == runs.tables(work)["4.csv"]
    assert trouble == []


def test_formulas_are_set_in_the_pages_own_font(browser, work):
    page, _ = open_report(browser, work)
    fonts = page.evaluate("document.fonts.ready.then(all => [...all].map(each => each.status))")
    assert fonts == ["loaded"]
    parts = page.locator("#z-formula mfrac > *").all()
    above, below = (each.bounding_box() for each in parts)
    assert above["y"] + above["height"] <= below["y"]


def test_the_search_finds_tables_and_a_link_reaches_one_that_it_hid(browser, tmp_path):
    tables = [as_if_simulated(f"12.{number}") for number in range(10, 23)]
    (tmp_path / "reports").mkdir()
    (tmp_path / "reports/report.html").write_text(Article("", "", tables).html(), encoding="utf-8")
    page, trouble = open_report(browser, tmp_path, viewport={"width": 390, "height": 700})
    for words, found in (("12.10", "1 of 13"), ("wtype uniform", "0 of 13")):
        page.get_by_role("searchbox").fill(words)
        expect(page.locator(".finder output")).to_have_text(found)
    page.get_by_role("navigation", name="Tables").get_by_text("12.11").click()
    expect(page.locator("#table-12\\.11 figcaption")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert trouble == []


def test_the_report_reads_on_a_phone_without_javascript_and_in_print(browser, work):
    page, trouble = open_report(
        browser, work, java_script_enabled=False, viewport={"width": 360, "height": 700}
    )
    page.get_by_label("Compare with the print").check()
    expect(page.locator("[data-id='4'] .details")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.emulate_media(media="print")
    expect(page.locator(".tools").first).to_be_hidden()
    assert trouble == []


@pytest.fixture(scope="module")
def pdf(work):
    runs.snakemake(work, "reports/report.pdf", *CONFIG, env=runs.FEW)
    return shutil.copy(work / "reports/report.pdf", work / "kept.pdf")


@needs_latex
def test_the_pdf_keeps_text_as_text(work, pdf):
    text = " ".join(runs.call(["pdftotext", pdf, "-"], work).split())
    for literal in ("50% & a", "$x$ \\input{y}", "<script>alert(1)", "tscher", "[U+4E2D]", "0.953"):
        assert literal in text
    assert re.search(
        "snakemake --snakefile .* --cores all --config runs=200 study=study.yaml", text
    )


def check_type_and_margins(pdf, log):
    """No type is under 8 points, and none lies within 20 mm of an edge, but the page number."""
    assert not re.findall("Overfull.*|Float too large.*", log.read_text(errors="replace"))
    # poppler rounds every measure to a whole number, so it gets the pages 30 times as large.
    tenfold, zoom = ["-paperw", "5953", "-paperh", "8419", "-expand"], 30
    runs.call(["pdftocairo", "-pdf", *tenfold, pdf, "large.pdf"], pdf.parent)
    runs.call(["pdftohtml", "-xml", "-i", "-zoom", "3", "large.pdf", "measures"], pdf.parent)
    document = ElementTree.parse(pdf.parent / "measures.xml")
    assert 8 <= min(int(each.get("size")) / zoom for each in document.iter("fontspec")) < 8.2
    margin = zoom * 72 * 20 / 25.4
    for page in document.iter("page"):
        for text in page.iter("text"):
            for start, extent in (("left", "width"), ("top", "height")):
                near, far = int(text.get(start)), int(text.get(start)) + int(text.get(extent))
                room = int(page.get(extent)) - (margin if start == "left" else 0.7 * margin)
                assert margin < near <= max(near, far) < room, (page.get("number"), text.text)


@needs_latex
def test_a_studys_pdf_has_no_small_type_and_nothing_in_the_margin(work, pdf):
    check_type_and_margins(pdf, work / "logs/pdf.log")


@needs_latex
def test_nor_has_the_papers_pdf_whose_fonts_are_all_scalable(tmp_path):
    tables = [committed(each) for each in CATALOGUE.collections["paper"]]
    tex, figures = Article("", "snakemake --cores all paper", tables).tex(".")
    for name, content in {"report.tex": tex.encode(), **figures}.items():
        (tmp_path / name).write_bytes(content)
    runs.call(["latexmk", "-pdf", "-halt-on-error", "report.tex"], tmp_path)
    check_type_and_margins(tmp_path / "report.pdf", tmp_path / "report.log")
    assert "Type 3" not in runs.call(["pdffonts", "report.pdf"], tmp_path)


@needs_latex
@pytest.mark.parametrize(
    "packages", ["", r"\usepackage[T1]{fontenc}\usepackage{booktabs,graphicx}"]
)
def test_a_tables_tex_can_be_included_in_another_paper(work, tmp_path, packages):
    inputs = "".join(rf"\input{{{file}}}" for file in work.glob("results/tables/*.tex"))
    assert "<script>alert(1)</script>" in runs.typeset(inputs, tmp_path, preamble=packages)


@needs_latex
def test_a_pdf_that_was_cut_short_is_built_again(work, pdf):
    (work / "reports/report.pdf").write_bytes(pdf.read_bytes()[:5000])
    assert "rule pdf" in runs.snakemake(
        work, "reports/report.pdf", "--dry-run", *CONFIG, env=runs.FEW
    )


def test_without_latexmk_the_pdf_target_says_what_to_install(work, tmp_path):
    (work / "reports/report.pdf").unlink(missing_ok=True)
    for program in Path(shutil.which("env")).parent.iterdir():
        if program.name != "latexmk":
            (tmp_path / program.name).symlink_to(program)
    path = os.pathsep.join(map(str, (runs.BIN, tmp_path)))
    output = runs.snakemake(
        work, "reports/report.pdf", *CONFIG, ok=False, env=runs.FEW | {"PATH": path}
    )
    assert re.search("^The PDF needs latexmk.*texlive-latex-recommended", output, re.MULTILINE)


def test_snakemakes_own_report_has_the_captions(work):
    runs.snakemake(work, "--report", "own.html", *CONFIG, env=runs.FEW)
    page = (work / "own.html").read_text()
    assert "Estimates from simulation" in page
    assert "<script>alert(1)" not in page
