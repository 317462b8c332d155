"""Any text as LaTeX that pdfLaTeX prints as it stands, with no package and in any font encoding."""

import re
import unicodedata

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi "
    "πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta "
    "ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
_SIGNS = "±pm ×times ÷div ≤leq ≥geq ≈approx ≠neq ∞infty ·cdot √surd →rightarrow"
_LETTERS = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi …ldots §S £pounds €texteuro ‰textperthousand"
_SPELLINGS = {
    **{c: "\\" + c for c in "%&_$#{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after \\ they would be read as its options
    **{e[0]: rf"\ensuremath{{\{e[1:]}}}" for e in f"{_GREEK} {_SIGNS}".split()},
    **{e[0]: rf"\{e[1:]}{{}}" for e in _LETTERS.split()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")),
    **{c: rf"\textsuperscript{{{d}}}" for c, d in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")},
    **{c: rf"\textsubscript{{{d}}}" for d, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{c: rf"{{\fontencoding{{T1}}\selectfont {c}}}" for c in "«»ðÐþÞđĐąĄęĘ"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "°": r"\textdegree{}",
    "\N{MINUS SIGN}": r"\ensuremath{-}",
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
    **{"–": "{--}", "—": "{---}", "‘": "{`}", "’": "'", "“": "{``}", "”": "{''}"},
}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvdcc"))


def escape(text: str) -> str:
    r"""A character that TeX's own fonts lack becomes ``\krigeagechar{6E29}{温}``."""
    runs = re.split(r"(?<=[-',])(?=[-',])", text)  # or -- would become a dash
    spelt = "{}".join("".join(map(_spell, run)) for run in runs)
    return re.sub(r"(?<![ ~])[:;!?]", r"\\string\g<0>", spelt)  # French babel would print 12 :00


def _spell(character: str) -> str:
    if character in _SPELLINGS or character.isascii():
        return _SPELLINGS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        if ord(character) < 256:
            return character
        if base.isascii() or base in _SPELLINGS:
            spelt = _spell(base)
            for mark in marks:
                spelt = f"\\{_ACCENTS[mark]}{{{spelt}}}"
            return spelt
    return rf"\krigeagechar{{{ord(character):04X}}}{{{character}}}"
