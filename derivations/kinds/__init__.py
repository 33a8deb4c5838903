"""How each kind of claim is checked. A new kind is a module here and a line in `KINDS`."""

from collections.abc import Callable

from derivations.kinds.formula import check_formula
from derivations.kinds.lyapunov import check_lyapunov
from derivations.kinds.number import check_number, is_number
from derivations.kinds.statement import check_statement
from derivations.reading import Reading
from derivations.theorems import check_theorem
from derivations.verdicts import Finding


def _check_quantity(r: Reading) -> Finding:
    return check_number(r) if is_number(r.part["printed"]) else check_formula(r)


KINDS: dict[str, Callable[[Reading], Finding]] = {
    "quantity": _check_quantity,
    "statement": check_statement,
    "lyapunov": check_lyapunov,
    "theorem": check_theorem,
}
