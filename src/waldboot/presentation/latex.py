"""Any text as LaTeX that prints it, under pdflatex and with no package."""

import re
import unicodedata


def _commands(pairs: str, form: str) -> dict[str, str]:
    """From words such as 'αalpha': a character, then the name of its command."""
    return {pair[0]: form % pair[1:] for pair in pairs.split()}


def _in_t1(text: str) -> str:
    """For the few characters that LaTeX's default font encoding lacks."""
    return rf"{{\protect\fontencoding{{T1}}\protect\selectfont {text}}}"


_REPLACEMENTS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    # After a line break these would be read as its options, and ` forms ligatures with ! and ?.
    **{char: f"{{{char}}}" for char in "[]*`"},
    **{char: _in_t1(char) for char in "«»„ðÐđĐþÞ"},
    '"': r"{\protect\ttfamily\char34}",  # T1 has one too, but often only as a bitmap
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "\xa0": "~"},
    **_commands(
        "\\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar "
        "ßss øo ØO łl ŁL æae ÆAE œoe ŒOE ıi …dots §S £pounds €texteuro °textdegree ½textonehalf "
        "¡textexclamdown ¿textquestiondown",
        r"\%s{}",
    ),
    "−": r"\ensuremath{-}",
    **{"\N{FIGURE SPACE}": r"\hphantom{0}", "\N{PUNCTUATION SPACE}": r"\hphantom{.}"},
    **_commands(
        "×times ·cdot ±pm ≤leq ≥geq ≠neq ≈approx √surd ∞infty →rightarrow ←leftarrow ↑uparrow "
        "↓downarrow ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor †dagger ‡ddagger "
        "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda "
        "μmu µmu νnu ξxi πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta "
        "ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega",
        r"\ensuremath{\%s}",
    ),
}
_OGONEK = "\u0328"
_ACCENTS = _commands(
    "\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv "
    "\u0323d \u0326c \u0327c \u0328k",
    r"\%s",
)


def escape(text: object) -> str:
    """A character that LaTeX's own fonts lack is shown by its code point, as [U+4E2D]."""
    normal = unicodedata.normalize("NFC", re.sub(r"[ \t\r\n]+", " ", str(text)))
    return re.sub("[^A-Za-z0-9 .,]", lambda match: _character(match[0]), normal)


def _character(char: str) -> str:
    if char in _REPLACEMENTS:
        return _REPLACEMENTS[char]
    if " " <= char <= "~":
        return char
    position, _, code = unicodedata.decomposition(char).partition(" ")
    if position in ("<sub>", "<super>") and " " not in code:
        return rf"\text{position[1:-1]}script{{{_character(chr(int(code, 16)))}}}"
    parts = unicodedata.normalize("NFD", char)
    letter, marks = parts[0], parts[1:]
    if letter.isascii() and marks and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            letter = f"{_ACCENTS[mark]}{{{letter}}}"
        return _in_t1(letter) if _OGONEK in marks else letter
    return f"{{[}}U+{ord(char):04X}{{]}}"
