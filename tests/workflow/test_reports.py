"""The rendered reports, in a browser and through LaTeX."""

import os
import re
import shutil
from pathlib import Path

import pytest
import runs
from playwright.sync_api import expect, sync_playwright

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
    table = page.locator("#table-4")
    page.get_by_role("navigation", name="Tables").get_by_text("4", exact=True).click()
    expect(table.locator("figcaption")).to_be_in_viewport()

    first = table.locator("td:not(.t)").first
    for choice, shown in [
        ("Printed", r"0\.953"),
        ("z", r"[+−]\d\.\d"),
        ("All three", r"0\.\d{4}\s0\.953\s.{4}"),
        ("Ours", r"0\.\d{4}"),
    ]:
        page.get_by_label(choice, exact=True).check()
        assert re.fullmatch(shown, first.inner_text())
    page.get_by_label("Standard errors").check()
    assert re.fullmatch(r"0\.\d{4}\s\(0\.0\d{3}\)", first.inner_text())

    with page.expect_download() as download:
        table.get_by_text("Download CSV").click()
    assert download.value.path().read_text() == runs.tables(work)["4.csv"]

    page.get_by_role("searchbox").fill("pötscher")
    expect(table).to_be_hidden()
    expect(page.locator("#matches")).to_have_text("1 of 2")
    page.get_by_role("navigation", name="Tables").get_by_text("4", exact=True).click()
    expect(table).to_be_visible()
    assert trouble == []


def test_the_report_reads_on_a_phone_without_javascript_and_in_print(browser, work):
    page, trouble = open_report(
        browser, work, java_script_enabled=False, viewport={"width": 360, "height": 700}
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.get_by_role("searchbox")).to_be_hidden()
    page.get_by_label("Printed", exact=True).check()
    expect(page.locator("#table-4 .p").first).to_be_visible()
    page.emulate_media(media="print")
    expect(page.locator(".controls")).to_be_hidden()
    assert trouble == []


needs_latex = pytest.mark.skipif(
    not (shutil.which("latexmk") and shutil.which("pdftotext")),
    reason="needs LaTeX: apt-get install latexmk texlive-latex-recommended poppler-utils",
)


@needs_latex
def test_the_pdf_keeps_text_as_text_and_everything_within_the_margins(work):
    runs.snakemake(work, "reports/report.pdf", *CONFIG)
    assert "Overfull \\hbox" not in (work / "logs/pdf.log").read_text(errors="replace")
    text = " ".join(runs.call(["pdftotext", "reports/report.pdf", "-"], work).split())
    for literal in (
        "50% & a",
        "<script>alert(1)</script> $x$ \\input{y}",
        "tscher",
        "[U+4E2D]",
        "0.953",
    ):
        assert literal in text


@needs_latex
@pytest.mark.parametrize(
    "packages", ["", r"\usepackage[T1]{fontenc}\usepackage{booktabs,graphicx}"]
)
def test_a_tables_tex_can_be_included_in_another_paper(work, tmp_path, packages):
    inputs = "".join(rf"\input{{{file}}}" for file in work.glob("results/tables/*.tex"))
    assert "<script>alert(1)</script>" in runs.typeset(inputs, tmp_path, preamble=packages)


def test_without_latexmk_the_pdf_target_says_what_to_install(work, tmp_path):
    (work / "reports/report.pdf").unlink(missing_ok=True)
    for program in Path(shutil.which("env")).parent.iterdir():
        if program.name != "latexmk":
            (tmp_path / program.name).symlink_to(program)
    path = os.pathsep.join(map(str, (runs.BIN, tmp_path)))
    output = runs.snakemake(work, "reports/report.pdf", *CONFIG, ok=False, env={"PATH": path})
    assert re.search("^The PDF needs latexmk.*texlive-latex-recommended", output, re.MULTILINE)


def test_snakemakes_own_report_has_the_captions(work):
    runs.snakemake(work, "--report", "own.html", *CONFIG)
    page = (work / "own.html").read_text()
    assert "Estimates with their Monte Carlo standard errors" in page
    assert "<script>alert(1)" not in page
