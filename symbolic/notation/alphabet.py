"""The characters that mathematics is set with, and LaTeX's names for them."""

from symbolic.expressions.names import GREEK

# TeX's \epsilon and \phi are the lunate and the stroked letter; the usual ones are its variants.
LETTERS = {name: letter for letter, name in GREEK.items()} | {
    "epsilon": "ϵ",
    "varepsilon": "ε",
    "phi": "ϕ",
    "varphi": "φ",
    "vartheta": "ϑ",
    "varpi": "ϖ",
    "varrho": "ϱ",
    "varkappa": "ϰ",
    "ell": "ℓ",
}
# Greek letters that look like Latin ones have no command.
LOOK_ALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))

SIGNS = {
    "infty": "∞",
    "int": "∫",
    "partial": "∂",
    "prime": "′",
    "ast": "∗",
    "star": "⋆",
    "dagger": "†",
    "circ": "∘",
    "cdot": "⋅",
    "times": "×",
    "pm": "±",
    "to": "→",
    "le": "≤",
    "ge": "≥",
    "ne": "≠",
    "approx": "≈",
    "propto": "∝",
    "equiv": "≡",
}
RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "~": "≈", "->": "→"}

ACCENTS = {"hat": "^", "bar": "¯", "tilde": "~", "dot": "˙", "ddot": "¨", "check": "ˇ", "vec": "→"}

COMMANDS = {char: f"\\{name}" for name, char in (LETTERS | SIGNS).items()} | LOOK_ALIKES | {"−": "-"}
