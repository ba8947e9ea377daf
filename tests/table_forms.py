"""One table written in each form that can be read."""

import bz2
import gzip
import io
import lzma
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import pandas as pd
import pyreadstat
import rdata
import xlwt

import waldboot


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return waldboot.read(io.BytesIO(content), **options)


def saved(write):
    """The bytes that `write(path)` leaves."""
    with tempfile.TemporaryDirectory() as folder:
        write(str(path := Path(folder) / "table"))
        return path.read_bytes()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def grid(frame):
    cells = frame.astype(object).where(frame.notna(), None)
    return [list(frame.columns), *map(list, cells.itertuples(index=False))]


def xlsx(rows, merged=(), hidden=()):
    """`merged` has each first and last line of a cell in the first column, `hidden` some lines."""
    import openpyxl

    sheet = (book := openpyxl.Workbook()).active
    for row in rows:
        sheet.append(row)
    for first, last in merged:
        sheet.merge_cells(f"A{first}:A{last}")
    for line in hidden:
        sheet.row_dimensions[line].hidden = True
    return saved(book.save)


def xls(rows, merged=(), hidden=()):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet", cell_overwrite_ok=True)
    for index, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(index, column, value)
    for first, last in merged:
        sheet.write_merge(first - 1, last - 1, 0, 0, rows[first - 1][0])
    for line in hidden:
        sheet.row(line - 1).hidden = True
    return saved(book.save)


def ods_of(xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet">{xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"content.xml": content, "META-INF/manifest.xml": ""})


def ods(rows, merged=(), hidden=()):
    """As LibreOffice writes it, with empty cells repeated to the edge of the sheet."""

    def cell(value, line, column):
        spans = [last - first + 1 for first, last in merged if (first, 0) == (line, column)]
        if column == 0 and any(first < line <= last for first, last in merged):
            return "<table:covered-table-cell/>"
        if value is None:
            return "<table:table-cell/>"
        kind = "string" if isinstance(value, str) else "float"
        return (
            f'<table:table-cell office:value-type="{kind}"'
            + f" office:value={quoteattr(str(value))}" * (kind == "float")
            + "".join(f' table:number-rows-spanned="{span}"' for span in spans)
            + f"><text:p>{escape(value) if kind == 'string' else 'rounded'}</text:p>"
            + "</table:table-cell>"
        )

    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    lines = (
        "<table:table-row"
        + ' table:visibility="collapse"' * (line in hidden)
        + ">"
        + "".join(cell(value, line, column) for column, value in enumerate(row))
        + rest
        for line, row in enumerate(rows, start=1)
    )
    return ods_of("".join(lines) + '<table:table-row table:number-rows-repeated="1048000">' + rest)


def for_r(frame):
    return frame.astype({name: "category" for name in frame if frame[name].dtype.kind == "O"})


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
FORMS = {
    "csv": csv,
    "tabs": lambda frame: csv(frame, sep="\t"),
    "semicolons": lambda frame: csv(frame, sep=";", decimal=","),
    "utf-16": lambda frame: csv(frame).decode().encode("utf-16"),
    "spaces": lambda frame: csv(frame, sep=" ", na_rep="NA"),
    "gzip": lambda frame: gzip.compress(csv(frame)),
    "bzip2": lambda frame: bz2.compress(csv(frame)),
    "xz": lambda frame: lzma.compress(csv(frame)),
    "zip": lambda frame: zipped({"a/table.csv": csv(frame), "__MACOSX/._table.csv": "x"}),
    "xlsx in a zip": lambda frame: zipped({"table.xlsx": xlsx(grid(frame))}),
    "xlsx": lambda frame: xlsx(grid(frame)),
    "xls": lambda frame: xls(grid(frame)),
    "ods": lambda frame: ods(grid(frame)),
    "parquet": pd.DataFrame.to_parquet,
    "sav": lambda frame: saved(lambda path: pyreadstat.write_sav(frame, path)),
    "zsav": lambda frame: saved(lambda path: pyreadstat.write_sav(frame, path, compress=True)),
    "dta": lambda frame: saved(lambda path: frame.to_stata(path, write_index=False, version=118)),
    "old dta": lambda frame: saved(lambda path: frame.to_stata(path, write_index=False)),
    "dta in gzip": lambda frame: gzip.compress(FORMS["dta"](frame)),
    "xpt": lambda frame: saved(lambda path: pyreadstat.write_xport(frame, path)),
    "rds": lambda frame: saved(lambda path: rdata.write_rds(path, for_r(frame))),
    "rda": lambda frame: saved(lambda path: rdata.write_rda(path, {"trial": for_r(frame)})),
}
