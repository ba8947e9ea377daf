"""A template's formula in LaTeX, or as the MathML that a browser sets without a script."""

import re
from functools import cache

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from waldboot.presentation import latex
from waldboot.reporting.manuscript import conceal, reveal

_NUMBER = re.compile(r"[-−+]?[\d.]+")

# Where the converter's choice of an element gives other spaces or signs than TeX has.
_MENDS = {
    r"<mi>(:|&#x000B1;)</mi>": r'<mo lspace="0.25em" rspace="0.25em">\1</mo>',
    r"<mo[^>]*>(&#x0002F;|&#x0007C;|&#x0002E;)</mo>": r"<mi>\1</mi>",
    r"<mo>&#x0002A;</mo>": "<mo>&#x02217;</mo>",
    r"<m[oi]>(min|max|det|log|exp)</m[oi]>": r'<mo lspace="0.1em" rspace="0.1em">\1</mo>',
    r"<mi>(&#x003(?:9.|A.);)</mi>": r'<mi mathvariant="normal">\1</mi>',
}


def as_latex(source: str, *, displayed: bool) -> Markup:
    """A displayed formula comes bare, for an environment to hold."""
    formula = reveal(_with_values(source), latex.escape)
    return Markup(formula if displayed else rf"\({formula}\)")


@cache
def as_mathml(source: str, *, displayed: bool) -> Markup:
    formula = convert(_with_values(source), display="block" if displayed else "inline")
    for pattern, replacement in _MENDS.items():
        formula = re.sub(pattern, replacement, formula)
    return Markup(reveal(formula, escape))


def _with_values(source: str) -> str:
    """A value that is a number joins the formula. Any other stays concealed, and is set as text."""

    def value(text: str) -> str:
        return text.replace("−", "-") if _NUMBER.fullmatch(text) else rf"\text{{{conceal(text)}}}"

    return reveal(source.strip(), value)
