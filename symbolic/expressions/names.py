"""Which spellings are one name: `β` and `beta`, the micro sign and `μ`, `k₁` and `k_1`."""

import re
import unicodedata

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_NAME

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
GREEK: dict[str, str] = {chr(0x3B1 + i): name for i, name in enumerate(_LOWER.split())}
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items() if name != "varsigma"}

GREEK_NAMES = frozenset(GREEK.values())

_SUBSCRIPT = re.compile("_?([₀-₉ₐ-ₜᵢ-ᵪⱼ]+)")
# Python counts superscripts and fractions such as ½ as letters.
NAME = re.compile(r"[^\W\d²³¹⁰-ⁿ¼-¾⅐-⅞₀-₉][^\W²³¹⁰-ⁿ¼-¾⅐-⅞]*")


def normal_name(name: str) -> str:
    """The name with subscript characters as `_1` and look-alike characters unified."""
    if len(name) > MAX_NAME:
        raise InputError(f'the name "{name[:30]}..." is longer than {MAX_NAME} characters', "Shorten it.")
    return name if name.isascii() else unicodedata.normalize("NFKC", _SUBSCRIPT.sub(r"_\1", name))


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    return name if name.isascii() else "".join(GREEK.get(letter, letter) for letter in normal_name(name))
