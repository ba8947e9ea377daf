"""The names of a model's coefficients and terms, as they are shown and as they may be written."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

INTERCEPT = "Intercept"
_LAST_RANK = 9  # of a whole name in one pair of backquotes, such as `a:b` for an interaction
_PLAIN = re.compile(r"(?![\d.]+(?:[eE]\d+)?$)\w[\w.]*")  # as a formula takes it with no quotes
_SPACED = re.compile(r"[^\W\d][\w.]*( [\w.]+)+")


class NamePart(NamedTuple):
    """A column's name, a level of a factor, or a word of the formula such as `log(` or `:`."""

    kind: Literal["column", "level", "word"]
    text: str


Name = tuple[NamePart, ...]


class Spelling(NamedTuple):
    """A pattern, and the coefficients that it names. Of two that match alike, low `rank` wins."""

    pattern: str
    rank: int
    coefficients: Sequence[int]


class Vocabulary:
    """`terms` gives the positions of each term's coefficients."""

    def __init__(self, coefficients: Sequence[Name], terms: Mapping[Name, Sequence[int]]) -> None:
        self.coefficients, self.terms = coefficients, terms
        self._uses = Counter(map(_joined, {*coefficients, *terms}))

    def label(self, name: Name) -> str:
        """As tables show it: with backquotes only where two names would otherwise be alike."""
        return self.written(name) if self._uses[_joined(name)] > 1 else _joined(name, {INTERCEPT})

    def written(self, name: Name) -> str:
        """As a hypothesis shows it, with backquotes wherever a name could be read as arithmetic."""
        columns = [part.text for part in name if part.kind == "column"]
        clear = (_PLAIN, _SPACED) if self._uses[_joined(name)] == 1 else (_PLAIN,)
        odd = {text for text in columns if not any(each.fullmatch(text) for each in clear)}
        return _joined(name, odd | {INTERCEPT})

    def spellings(self, strict: bool) -> Iterator[Spelling]:
        """If `strict`, a column whose name has signs must be in backquotes."""
        known = {**self.terms, **{name: [at] for at, name in enumerate(self.coefficients)}}
        for name, coefficients in known.items():
            ways = [name, *_aliases(name)] if name in self.terms else [name]
            for number, way in enumerate(ways):
                # An alias yields to a name, and a column called Intercept to the intercept.
                rank = 2 * number + (1 if way[0] == NamePart("column", INTERCEPT) else 0)
                pattern = r"\s*".join(_pattern(part, strict) for part in way)
                yield Spelling(pattern, rank, coefficients)
                yield Spelling(re.escape(f"`{_joined(way)}`"), _LAST_RANK, coefficients)


def _joined(name: Name, quoted: frozenset[str] | set[str] = frozenset()) -> str:
    return "".join(
        f"`{text}`" if kind == "column" and text in quoted else text for kind, text in name
    )


def _pattern(part: NamePart, strict: bool) -> str:
    if part.kind == "word":
        pieces = re.findall(r"\*\*|[\w.]+|\S", part.text)
        return r"\s*".join(r"(?:\*\*|\^)" if each == "**" else re.escape(each) for each in pieces)
    text = re.escape(part.text)
    clear = _PLAIN.fullmatch(part.text) or _SPACED.fullmatch(part.text)
    if part.kind == "column" and not clear and (strict or not re.search(r"\w", part.text)):
        return f"`{text}`"
    return f"(?:`{text}`|{text})"


def _aliases(term: Name) -> list[Name]:
    """Other ways to write a term: b:a for a:b, a^2 for I(a**2), and a for C(a)."""
    colon, factors = NamePart("word", ":"), [list[NamePart]()]
    for part in term:
        if part == colon:
            factors.append([])
        else:
            factors[-1].append(part)
    if len(factors) > 1:
        return [tuple(part for factor in reversed(factors) for part in (colon, *factor))[1:]]
    first, last, text = term[0], term[-1], _joined(term)
    wrapper = re.match(r"(C|factor|I)\(", first.text) if first.kind == "word" else None
    if not wrapper or (wrapper[1] == "I" and "**" not in text):
        return []
    inner = (
        NamePart("word", first.text[wrapper.end() :]),
        *term[1:-1],
        NamePart("word", last.text[:-1]),
    )
    return [tuple(part for part in inner if part.text)]
