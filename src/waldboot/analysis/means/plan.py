"""What is to be computed, once the analysis is known to make sense and to be within the limits."""

from collections.abc import Sequence
from dataclasses import dataclass

from waldboot.analysis.means.family import Family, read_family
from waldboot.analysis.means.layout import Layout, shape
from waldboot.analysis.means.options import REGIONS, Options
from waldboot.analysis.settings import check_matrix, checked_choice
from waldboot.data import limits
from waldboot.data.account import quoted_names
from waldboot.data.columns import tidy_name
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.groups import ancova, catalogue, hypotheses
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.hypotheses import Hypothesis
from waldboot.methods.groups.needs import Outline
from waldboot.presentation.wording import listed, suggestion

_MOST_MEANS = 1000  # cells × visits × responses, with repeated measures
_MOST_FITTED = 200  # about as many means as the parametric Wald bootstrap will fit
_MOST_OPERATIONS = 3e11  # about half an hour
_MOST_LEVEL_OPERATIONS = 1e14  # runs × values × resamples: about an hour for means
_MOST_COMPARISONS = 100_000
_MOST_RESAMPLED_COMPARISONS = 1e10  # about a minute


@dataclass(frozen=True, eq=False)
class Effect:
    """One question: a main effect, an interaction or, with no factors, one sample's location."""

    factors: tuple[str, ...]
    hypothesis: Hypothesis

    @property
    def name(self) -> str:
        return ":".join(self.factors)


@dataclass(frozen=True)
class Plan:
    """A layout, and what is asked of it.

    Attributes
    ----------
    tests, usual, named
        The tests of each effect, those that the command gives unasked, and those that were named.
    candidates
        The first of these tests that can run gives the answer.
    order
        The positions of the cells, with the reference group last.
    null
        The location that a single sample is tested against.
    family, crossings
        The contrasts, and the interactions over which they average.
    """

    layout: Layout
    options: Options
    effects: list[Effect]
    tests: list[str]
    usual: list[str]
    named: list[str]
    candidates: list[str]
    conventions: Conventions
    order: list[int]
    null: Array | None
    family: Family | None
    crossings: list[Effect]

    @property
    def title(self) -> str:
        command = self.options.command
        if self.layout.covariates and command.adjusted_title:
            return command.adjusted_title
        return command.title

    @property
    def has_primary(self) -> bool:
        """Whether the user chose the answering test, for which none then stands in."""
        return self.options.primary is not None and self.candidates[0] != "recommended"

    @property
    def has_contrasts(self) -> bool:
        """Whether the result has the table `contrasts`, which `pairwise` alone does not give."""
        return self.family is not None and not self.family.only_pairwise

    @property
    def reference(self) -> str:
        return self.layout.cells[self.order[-1]]

    def entry(self, name: str) -> catalogue.Entry:
        """The test of that name. With covariates it is the one that adjusts for them."""
        return ancova.ENTRIES[name] if self.layout.covariates else catalogue.find(name)

    def outline(self, effect: Effect | None = None) -> Outline:
        """Without an effect, for the hypothesis that the cells have equal means."""
        layout = self.layout
        return Outline(
            len(layout.columns),
            layout.sizes,
            self.conventions,
            layout.cells,
            layout.columns,
            layout.constant,
            effect.hypothesis if effect else None,
        )


def check(
    layout: Layout,
    options: Options,
    terms: Sequence[tuple[str, ...]] | None = None,
    null: Array | None = None,
) -> Plan:
    """A term lists the factors of an effect. The default is the one effect of a one-way layout."""
    m, cells = len(layout.columns), len(layout.cells)
    _check_sense(layout, options)
    asked = _asked(layout, options)
    limits.check_replicates(m * cells, options.settings.n_resamples)
    if layout.within:
        limits.check("means (cells × visits × responses)", m * cells, _MOST_MEANS)
    terms = terms or [tuple(factor.name for factor in layout.factors)]
    effects = [_effect(layout, term) for term in terms]
    last = _position(options.reference, layout.cells)
    order = [*range(last), *range(last + 1, cells), last]
    family = read_family(layout, options, order)
    crossings = [_effect(layout, term) for term in family.crossings()] if family else []
    unasked = [each for each in crossings if set(each.factors) not in map(set, terms)]
    _check_work(layout, options, [*effects, *unasked], family)
    check_matrix(options.dispersion, m * max(1, cells - 1))

    usual, left_out = _usual(options, asked)
    candidates = ["recommended", *options.command.stand_ins] if options.of_means else ["bickel_ren"]
    tests = [*usual, candidates[0], *asked]
    candidates = [name for name in candidates if name not in left_out]
    if layout.covariates:
        usual, candidates = _usual_with_covariates(layout, options), ["recommended"]
        tests = [*usual, *asked]
    if options.primary not in (None, "recommended") or (options.primary and not options.of_means):
        candidates = [_primary(layout, options)]
    return Plan(
        layout,
        options,
        effects,
        tests=list(dict.fromkeys([*tests, candidates[0]])),
        usual=usual,
        named=asked,
        candidates=candidates,
        conventions=options.conventions(m, layout.sizes),
        order=order,
        null=null,
        family=family,
        crossings=crossings,
    )


def _check_sense(layout: Layout, options: Options) -> None:
    if layout.constant.all():
        which = quoted_names(layout.responses)
        verb = "is" if len(layout.responses) == 1 else "are"
        where = " within every group" if layout.between else ""
        where += " at each visit" if layout.within else ""
        raise InputError(f"There is nothing to resample: {which} {verb} constant{where}.")
    of_papers = {"location", "dispersion", "df"}.intersection(options.for_one_factor)
    if layout.covariates and of_papers:
        raise InputError(f"{min(of_papers)} concerns tests that cannot adjust for covariates.")
    if not layout.one_way and (chosen := options.for_one_factor):
        first, names = chosen[0], listed(factor.name for factor in layout.factors)
        cause = f"{first} applies to the groups of a single factor, and the formula has {names}."
        if first == "pairwise":
            cause += " Use --compare FACTOR for the pairs of one of them."
        raise InputError(cause)


def _asked(layout: Layout, options: Options) -> list[str]:
    """The tests that were named, with "all" written out."""
    names = [_test_named(word, layout, "all") for word in options.tests or ()]
    return _known(layout) if "all" in names else names


def _primary(layout: Layout, options: Options) -> str:
    name = _test_named(str(options.primary), layout)
    if not (options.of_means or catalogue.find(name).follows_choices):
        raise InputError(
            f"The primary test '{name}' compares means. Only {listed(REGIONS)} take the location "
            f"{options.location_name}."
        )
    return name


def _known(layout: Layout) -> list[str]:
    if layout.covariates:
        return list(ancova.ENTRIES)
    return list(catalogue.entries()) if layout.one_way else catalogue.general_tests()


def _test_named(word: str, layout: Layout, *others: str) -> str:
    known = _known(layout)
    if (name := word.replace("-", "_")) in catalogue.entries() and name not in known:
        if layout.covariates:
            raise InputError(
                f"The test '{name}' cannot adjust for covariates. Those that can are "
                f"{', '.join(known)}."
            )
        raise InputError(
            f"The test '{name}' only compares the groups of one factor. The tests of an "
            f"effect are {', '.join(known)}."
        )
    return checked_choice("test", word, [*others, *sorted(known)], list_all=True)


def _usual(options: Options, asked: Sequence[str]) -> tuple[list[str], set[str]]:
    """The command's usual tests that are to run, and those that the user has left out."""
    command, left_out = options.command, set()
    if command.by_formula and options.tests is not None:
        left_out = set(command.usual) - {"recommended", *asked}
    unwanted = command.only_with_df if options.df == "standard" else ()
    usual = [name for name in command.usual if name not in (*left_out, *unwanted)]
    if not options.of_means or options.dispersion_name != "identity":
        usual += [name for name in REGIONS if name not in usual]
    return usual, left_out


def _usual_with_covariates(layout: Layout, options: Options) -> list[str]:
    if options.command.by_formula and options.tests is not None:
        return ["recommended"]
    textbook = "classical" if len(layout.columns) == 1 else "pillai"
    return ["recommended", "mats_wild", "wald_chi2", textbook]


def _effect(layout: Layout, term: tuple[str, ...]) -> Effect:
    involved = [place for place, factor in enumerate(layout.factors) if factor.name in term]
    between, within = shape(layout.between), shape(layout.within)
    return Effect(term, hypotheses.effect(between, within, len(layout.responses), involved))


def _check_work(
    layout: Layout, options: Options, effects: Sequence[Effect], family: Family | None
) -> None:
    runs, resamples = options.level_runs, options.settings.n_resamples
    values, cells = sum(each.size for each in layout.values), len(layout.cells)
    limits.check("runs", runs, limits.RESAMPLES)
    if layout.covariates or not layout.one_way:
        # A resample is a product with the data, and then the systems that the statistics solve.
        each = sum(values / 30 + _solving(effect.hypothesis, cells) for effect in effects)
        if layout.covariates:
            each += _refitting(layout, len(layout.covariates.fitted), effects, family)
        fewer = "resamples or runs" if runs else "resamples"
        advice = f"Use fewer {fewer}, or test fewer interactions."
        limits.check("operations", each * resamples * (1 + runs), _MOST_OPERATIONS, advice)
    advice = "Check the level with fewer runs or resamples."
    work = runs * values * resamples
    limits.check("runs × values × resamples", work, _MOST_LEVEL_OPERATIONS, advice)
    if family:
        count = len(layout.responses) * family.count
        what = "pairwise comparisons" if family.only_pairwise else "contrasts"
        limits.check(what, count, _MOST_COMPARISONS, "Name fewer responses.")
        advice = f"Use at most {_MOST_RESAMPLED_COMPARISONS // count:,.0f} resamples."
        work = count * resamples
        limits.check("comparisons × resamples", work, _MOST_RESAMPLED_COMPARISONS, advice)


def _refitting(
    layout: Layout, slopes: int, effects: Sequence[Effect], family: Family | None
) -> float:
    """The operations that covariates add to one resample. The weights on the rows must fit too."""
    n, counts = sum(layout.sizes), [len(each.hypothesis.between) ** 2 for each in effects]
    counts += [family.count] if family else []
    advice = "Adjusted means take this much to compare. Use fewer groups, responses or contrasts."
    held = max(*counts, len(layout.columns) * len(layout.cells))
    limits.check("weights on the rows", held * n, 4 * limits.VALUES, advice)
    multiplied = (len(layout.cells) + slopes + count for count in counts)
    return n * len(layout.columns) * sum(1 + rows / 30 for rows in multiplied)


def _solving(tested: Hypothesis, cells: int) -> int:
    """The operations that one resample takes, in the parametric Wald bootstrap and in MATS."""
    fitting = min(cells * tested.columns - tested.rank, _MOST_FITTED) ** 3 // 4
    if tested.says_all_are_equal:
        return fitting
    if tested.within is None:
        return fitting + tested.columns * len(tested.between) ** 3
    return fitting + tested.rank**3


def _position(reference: object, labels: list[str]) -> int:
    """Of the reference group, which by default is the last."""
    if reference is None:
        return len(labels) - 1
    name = tidy_name(
        int(reference) if isinstance(reference, float) and reference.is_integer() else reference
    )
    if name not in labels:
        raise InputError(f"There is no group '{name}'. {suggestion(name, labels)}")
    return labels.index(name)
