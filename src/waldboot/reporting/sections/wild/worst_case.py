"""Step 2 of Pötscher and Preinerstorfer (2021): its counts, its Figure 1 and its Tables 1–3."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import listed, span
from waldboot.reporting.sections.blocks import Block, Heading, Listing, Paragraph
from waldboot.reporting.sections.wild import conclusions
from waldboot.reporting.sections.wild.conclusions import Setting, equivalent
from waldboot.reporting.sections.wild.points import PRINTED_DESIGNS, Panel, cells_of, scatter
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation.families.wild_size.designs import ALPHAS

# Of 960 procedures. Footnote 54 gives the first as 99.38%, 98.96% and 98.33%; see also 55.
_NOT_REPLACED = {10: 954, 20: 950, 30: 944}
_NOT_SEARCHED = {"05": {10: 921, 20: 904, 30: 887}, "10": {10: 947, 20: 926, 30: 920}}
_MOST_LISTED = 60


def answer(tables: Sequence[TableResult]) -> Iterator[Block]:
    """For the summary."""
    if settings := _settings(tables):
        counts = listed(f"{len(each.passing('05'))} for n = {each.n}" for each in settings)
        text = (
            "A procedure passes if it rejects a true null less than three times as often as it "
            "should, even in the worst case that our search finds. At the 5% level, out of "
            f"{len(settings[0].values):,}, the number that passed was {counts}."
        )
        if len(settings) > 1:
            left = conclusions.throughout(settings, "05", strictly=True)
            text += f" Passing for every n, and under every code that makes the same test: {left}."
        yield Paragraph(text, "Which wild bootstrap tests pass the worst-case check?")


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    if not (settings := _settings(tables)):
        return
    designs = span((each.cell.parameters["designs"] for each in settings), ",")
    yield Paragraph(
        "This is Step 2 of Pötscher and Preinerstorfer (2021). A test has size one if its level "
        "α is above a number ϑ, and Step 2 starts from the design on which Step 1 found a "
        "procedure's least ϑ. If the simulated rejection rates do not confirm a ϑ below α, the "
        "next worst design replaces that one. A procedure fails at once if its ϑ is then below "
        "α, or if it rejects a true null at a rate of 3α or more. The others get a second search "
        "over new designs and error variances, and pass if the rate in their worst case stays "
        f"below 3α. Step 1 had {designs} designs for each number k of coefficients and q of "
        f"restrictions here, and up to {PRINTED_DESIGNS} in the paper."
    )
    yield Listing(
        [
            ("n", 0.8),
            ("α", 1),
            ("No replacement, paper", 2.4),
            ("No replacement, here", 2.4),
            ("No second search, paper", 2.4),
            ("No second search, here", 2.4),
            ("Pass here", 1.3),
            ("Not struck out", 1.7),
        ],
        [_counts(each, level) for each in settings for level in ALPHAS],
        text_columns=0,
    )
    yield Paragraph(
        "The search is random, and a procedure near α or 3α passes under one seed and fails under "
        "the next; docs/wild-bootstrap.md gives the spread over seeds. Our procedures share the "
        "designs of Step 1, so one extreme design moves many of them at once. Our Step 1 also "
        "goes on after ϑ falls below 0.01, so it may hand on another design than theirs would. "
        "And a second search keeps to one k and q, so it misses a failure that needs others.",
        "Why the counts differ.",
    )
    yield Paragraph(
        "Each procedure is named by a code, and some codes make the same test. The paper names "
        "three such equivalences. It searches under every code, and strikes out a pass if an "
        "equivalent code failed. Here those codes share one search, so they have fewer chances "
        "to fail. We strike out by two equivalences that the paper does not use. Unless a "
        "restricted covariance meets an unrestricted centre, HC1 weights make the same test as "
        "HC0 weights, and the two uncorrected statistics make the same test as each other.",
        "Striking out.",
    )
    yield scatter(
        "wild-worst-case",
        "Each procedure's null rejection rate in its worst case, and the ϑ of that design, as in "
        "Figure 1 of Pötscher and Preinerstorfer (2021). The two kinds of second search are its "
        "red circles.",
        ("ϑ of the worst design", "Null rejection rate"),
        [_panel(each, level) for each in settings for level in ALPHAS],
    )
    yield from conclusions.blocks(settings)
    yield Heading("The procedures that pass")
    yield Paragraph(
        "These are the counterparts of the paper's Tables 1–3. The procedures of one row, joined "
        "by =, are equivalent: they make the same test. A code gives the covariance (−1 for "
        "uncorrected, or HC0 to HC4) and whether it is restricted, the multipliers (Rademacher or "
        "Mammen), the weights and whether they are restricted, and whether the residuals and the "
        "centre are. As in the paper, the rate alone decides after a second search. The least "
        "ϑ is that of both steps, under any code that makes the same test. If it is below α the "
        "test has size one by theory, even if it passes."
    )
    yield from map(_passing, settings)


def _settings(tables: Sequence[TableResult]) -> list[Setting]:
    return [Setting(*each) for each in cells_of(tables, "wild_worst_case")]


def _counts(setting: Setting, level: str) -> list[str]:
    total = len(setting.values)
    counts = (
        _NOT_REPLACED[setting.n] if setting.is_printed else "",
        total - len(setting.having("replaced")),
        _NOT_SEARCHED[level][setting.n] if setting.is_printed else "",
        total - len(setting.having(f"searched{level}")),
        len(setting.passing(level)),
        len(setting.passing(level, strictly=True)),
    )
    return [str(setting.n), f"{ALPHAS[level]:g}", *map(str, counts)]


def _panel(setting: Setting, level: str) -> Panel:
    labels = ("Fails at once", "Fails the second search", "Passes the second search")
    kinds: dict[str, list[tuple[float, float]]] = {label: [] for label in labels}
    for own in setting.values.values():
        label = labels[int(own[f"searched{level}"] + own[f"passes{level}"])]
        kinds[label].append((own[f"theta{level}"], own[f"rate{level}"]))
    return Panel(setting.cell, ALPHAS[level], kinds)


def _passing(setting: Setting) -> Block:
    """Those that pass at both levels come first, and then the lowest rates at 0.05."""

    def rank(codes: list[str]) -> tuple[float, ...]:
        own = setting.values[codes[0]]
        return -own["passes05"], -own["passes10"], own["rate05"]

    passing = {code for level in ALPHAS for code in setting.passing(level)}
    tests = sorted(equivalent(code for code in setting.values if code in passing), key=rank)
    if not tests:
        return Paragraph(f"For n = {setting.n}, no procedure passes at either level.")
    rows = [
        [
            " = ".join(codes),
            *(setting.outcome(codes[0], level) for level in ALPHAS),
            setting.least_theta(codes[0]),
        ]
        for codes in tests[:_MOST_LISTED]
    ]
    if more := len(tests) - len(rows):
        rows.append([f"The table's CSV file has {more} more.", "", "", ""])
    return Listing(
        [(f"n = {setting.n}", 8), ("Rate at 0.05", 2.7), ("Rate at 0.1", 2.7), ("Least ϑ", 1.5)],
        rows,
    )
