"""Any text as LaTeX that needs no package, under any engine and in any font encoding."""

import re
import unicodedata

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi "
    "πpi ρrho ςvarsigma σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta "
    "ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
_SIGNS = "±pm ×times ÷div ≤leq ≥geq ≈approx ≠neq ∞infty ·cdot √surd →rightarrow"
_LETTERS = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi …ldots §S £pounds €texteuro ‰textperthousand"
_SYMBOLS = (
    "ºordmasculine ªordfeminine ¡exclamdown ¿questiondown ¢cent ¥yen ©copyright ®registered "
    "™trademark ¶paragraph ¼onequarter ½onehalf ¾threequarters •bullet †dagger ¬lnot ¦brokenbar "
    "¤currency ´asciiacute ¨asciidieresis ¯asciimacron №numero ℃celsius"
)
_SPELLINGS = {
    **{c: "\\" + c for c in "%&_$#{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after \\ they would be read as its options
    **{e[0]: rf"\ensuremath{{\{e[1:]}}}" for e in f"{_GREEK} {_SIGNS}".split()},
    **{e[0]: rf"\{e[1:]}{{}}" for e in _LETTERS.split()},
    **{e[0]: rf"\text{e[1:]}{{}}" for e in _SYMBOLS.split()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo")),
    **{c: rf"\textsuperscript{{{d}}}" for c, d in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")},
    **{c: rf"\textsubscript{{{d}}}" for d, c in enumerate("₀₁₂₃₄₅₆₇₈₉")},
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
    "′": r"\ensuremath{{}^\prime}",
    "″": r"\ensuremath{{}^{\prime\prime}}",
    "\N{SOFT HYPHEN}": r"\-",
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": r"\,",
    **{"–": "{--}", "—": "{---}", "‘": "{`}", "’": "'", "“": "{``}", "”": "{''}"},
}
_T1_LETTERS = "ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG ĳij ĲIJ"
_BAR = r"\makebox[0pt][l]{\kern%sem\rule[%sex]{%sem}{.08ex}}%s"  # indent, height, width, letter
#: Letters that TeX's default encoding lacks: the T1 encoding has them, or parts to build them.
_T1 = {
    **{e[0]: rf"\{e[1:]}{{}}" for e in _T1_LETTERS.split()},
    **{"«": r"\guillemotleft{}", "‹": r"\guilsinglleft{}", "„": r"\quotedblbase{}"},
    **{"»": r"\guillemotright{}", "›": r"\guilsinglright{}", "‚": r"\quotesinglbase{}"},
    **{"ħ": _BAR % (0, 1.25, 0.35, "h"), "Ħ": _BAR % (0.03, 1.15, 0.69, "H")},
    **{"ŧ": _BAR % (0.02, 0.56, 0.3, "t"), "Ŧ": _BAR % (0.18, 0.8, 0.36, "T")},
    **{"ŀ": r"l\textperiodcentered{}", "Ŀ": r"L\makebox[0pt][r]{\textperiodcentered\kern.1em}"},
    **{"ə": r"\rotatebox[origin=c]{180}{e}", "Ə": r"\rotatebox[origin=c]{180}{\scalebox{1.5}{e}}"},
    **{"ŉ": "'n", "ĸ": r"\textsc{k}", "ſ": "s", "ʻ": "{`}", "ʼ": "'", "¸": r"\c{}"},
}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331"
_ACCENTS = {mark: f"\\{name}{{%s}}" for mark, name in zip(_MARKS, "`'^~=u.\"rHvdcb")} | {
    "\N{COMBINING OGONEK}": r"\k{%s}",
    "\N{COMBINING COMMA BELOW}": r"\textcommabelow{%s}",
    "\N{COMBINING HORN}": r"%s\kern-.13em\lower.15ex\hbox{'}\kern-.1em{}",
}
_GREEK_ACCENTS = {"\u0300": "grave", "\u0304": "bar", "\u0306": "breve", "\u0308": "ddot"}
_HOOK, _ABOVE = "\N{COMBINING HOOK ABOVE}", 230  # Unicode's class of marks over a letter


def escape(text: str) -> str:
    r"""A character that TeX's own fonts lack becomes ``\krigeagechar{6E29}{温}``."""
    runs = re.split(r"(?<=[-',])(?=[-',])", text)  # or -- would be a dash; LuaTeX ignores {}
    spelt = r"\kern0pt{}".join("".join(map(_spell, run)) for run in runs)
    return re.sub(r"(?<![ ~])[:;!?]", r"\\string\g<0>", spelt)  # French babel would print 12 :00


def _spell(character: str) -> str:
    if character in _SPELLINGS or character.isascii():
        return _SPELLINGS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    known = base.isalpha() and (base.isascii() or base in _SPELLINGS)
    if character in _T1:
        return rf"\krigeageletter{{{character}}}{{{_T1[character]}}}"
    if known and all(mark in _ACCENTS or mark == _HOOK for mark in marks):
        if character < "ÿ":  # these have the same place in Unicode and in T1
            return character
        return rf"\krigeageletter{{{character}}}{{{_accented(_spell(base), marks)}}}"
    return rf"\krigeagechar{{{ord(character):04X}}}{{{character}}}"


def _accented(letter: str, marks: list[str]) -> str:
    """Marks above go on first, as TeX can only put them on a single character."""
    if letter.startswith(r"\ensuremath"):  # Greek is set as mathematics, with its accents
        for mark in marks:
            letter = rf"\ensuremath{{\{_GREEK_ACCENTS.get(mark, 'acute')}{{{letter}}}}}"
        return letter
    above = [mark for mark in marks if unicodedata.combining(mark) == _ABOVE]
    if above and letter in ("i", "j"):
        letter = "\\" + letter  # with no dot
    for mark in above + [mark for mark in marks if mark not in above]:
        letter = (r"{\accent39 %s}" if mark == _HOOK else _ACCENTS[mark]) % letter
    return letter
