"""Words as HTML or LaTeX. A plain string is a user's text, and is never read as markup."""

import html
import re
from collections.abc import Callable, Iterable

from waldboot.presentation import latex

_SUBSCRIPT = re.compile(r"_(?:\{(.*?)\}|(.))")


class Phrase(str):
    """Words of our own, in which $…$ holds symbols, such as $β_{p−1}$."""


Words = str | tuple[str, ...]
"""A tuple is set with nothing between its parts. A `markupsafe.Markup` is set as it is."""


def joined(separator: str, parts: Iterable[Words]) -> tuple[str, ...]:
    """Like `str.join`, but each part stays what it is, and empty ones are left out."""
    return tuple(piece for part in parts if part for piece in (separator, *pieces(part)))[1:]


def pieces(words: Words) -> tuple[str, ...]:
    return (words,) if isinstance(words, str) else words


def is_markup(piece: str) -> bool:
    return hasattr(piece, "__html__")


def as_text(words: Words) -> str:
    return _set(words, str, lambda symbols: _SUBSCRIPT.sub(r"\1\2", symbols))


def as_html(words: Words) -> str:
    return _set(words, _html_text, _html_symbols)


def as_latex(words: Words, escape: Callable[[str], str] = latex.escape) -> str:
    return _set(words, escape, _latex_symbols)


def _set(words: Words, text: Callable[[str], str], symbols: Callable[[str], str]) -> str:
    found = []
    for piece in pieces(words):
        if is_markup(piece):
            found.append(str(piece))
        elif isinstance(piece, Phrase):
            parts = enumerate(piece.split("$"))
            found += [symbols(part) if place % 2 else text(part) for place, part in parts]
        else:
            found.append(text(piece))
    return "".join(found)


def _html_text(text: str) -> str:
    # In a notebook, text between two dollar signs of one element would be set as mathematics.
    return html.escape(text).replace("$", "<span>$</span>")


def _html_symbols(symbols: str) -> str:
    slanted = re.sub("[A-Za-zα-ωϑ]+", r"<i>\g<0></i>", symbols)
    lowered = re.sub(r"_(?:\{(.*?)\}|(<i>.</i>|.))", r"<sub>\1\2</sub>", slanted)
    return lowered.replace(" ", "\xa0")


def _latex_symbols(symbols: str) -> str:
    def command(match: re.Match[str]) -> str:
        name = latex.escape(match[0]).removeprefix(r"\ensuremath{").removesuffix("}")
        letter_follows = re.match("[A-Za-z]", symbols[match.end() :])
        return f"{name} " if letter_follows else name

    return f"${re.sub('[^ -~]', command, symbols)}$"
