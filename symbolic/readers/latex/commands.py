"""What each LaTeX command means for an equation."""

from symbolic.expressions.names import GREEK
from symbolic.readers.written.tokens import OVER


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


LETTERS = {
    **{f"\\{prefix}{name}": letter for letter, name in GREEK.items() for prefix in ("", "up")},
    **{f"\\var{name}": letter for letter, name in GREEK.items() if name[0].isupper()},
    **{f"\\var{name}": f"var{name}" for name in ("epsilon", "phi", "theta", "rho", "pi", "kappa")},
    r"\infty": "inf",
    r"\wedge": "Λ",  # a common stand-in for the recruitment rate
}
SIGNS = {
    **dict.fromkeys(_commands("cdot times ast centerdot cdotp"), "*"),
    **dict.fromkeys(_commands("{ lbrace lbrack lparen"), "("),
    **dict.fromkeys(_commands("} rbrace rbrack rparen"), ")"),
    **dict.fromkeys(_commands("equiv coloneqq triangleq approx doteq"), "="),
    **dict.fromkeys(_commands("le leq leqslant lt"), "<"),
    **dict.fromkeys(_commands("ge geq geqslant gt"), ">"),
    **dict.fromkeys(_commands("dots ldots cdots"), "…"),
    r"\in": "∈",
    r"\div": "/",
    r"\over": OVER,
}
FRACTIONS = _commands("frac dfrac tfrac cfrac nicefrac sfrac")
ACCENTS = {
    **{f"\\{name}": name for name in ("hat", "bar", "tilde", "check", "breve", "vec")},
    r"\widehat": "hat",
    r"\overline": "bar",
    r"\widetilde": "tilde",
    r"\underline": "low",
}
FONTS = {r"\mathcal": "cal", r"\mathscr": "cal", r"\mathbb": "bb", r"\mathfrak": "frak"}
WORDS = _commands("mathrm mathit mathsf mathtt operatorname")
TEXTS = _commands(
    "text textrm textit textbf textnormal textup textsf mbox hbox intertext shortintertext emph"
)
SIZES = _commands("left right middle") | {
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
GAPS = _commands("quad qquad hfill forall")
LINE_ENDS = _commands("\\ cr newline")
# Commands that change only the look; what follows them is read as it stands.
IGNORED = {"~", "\\", "\\ ", "\\\t"} | _commands(
    ", ; : ! > / displaystyle textstyle scriptstyle nonumber notag limits nolimits rm bf it cal sf mathbf bm "
    "boldsymbol pmb mathop mathord mathbin boxed ensuremath lefteqn thinspace medspace thickspace enspace "
    "allowbreak displaybreak small footnotesize scriptsize normalsize large noindent centering hline "
    "smallskip medskip bigskip xspace protect relax mathstrut strut shoveleft shoveright IEEEnonumber "
    "IEEEyesnumber"
)
# Commands whose first argument is dropped.
DROPPED = _commands(
    "label tag hspace vspace phantom hphantom vphantom color textcolor mspace noalign eqref ref cite footnote"
)
MARKS = {"*": "star", "∗": "star", r"\ast": "star", r"\star": "star", r"\dagger": "dagger", r"\circ": "0"}
