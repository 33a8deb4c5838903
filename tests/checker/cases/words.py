"""The names, derived things and arrays of a claim, and the model that it is read against."""

from tests.checker.cases.counting import CLOSED_FORM
from tests.checker.cases.domains import holds
from tests.checker.forging import flawed, model, wrong
from tests.checker.models import CONVEX, NUMBERS, SI, STRAINS


def equal(quantity, printed, base=SI, **keys):
    return base.proves("identity", quantity=quantity, printed=printed, **keys)


_SOLVED = SI.reading(equilibrium=CLOSED_FORM["state"])
_RESIDENT = STRAINS.model(submodels={"first": {"zero": ["Y"]}}).reading(invasion={"Y": "c*S*Y"})
_JACOBIAN = [["-mu", "-beta*L/mu"], ["0", "beta*L/mu - d"]]

HONEST = {
    "shorthand": equal("R0", "beta*K/d", where={"K": "L/mu"}),
    "derivative of an equilibrium": equal("diff(endemic(S), d)", "1/beta", _SOLVED),
    "solution": equal("solve(R0 - 1, beta)", "d*mu/L"),
    "matrix": equal("J", _JACOBIAN),
    "product of matrices": equal("F*V^-1", [["beta*L/(mu*d)"]]),
    "characteristic polynomial": equal("charpoly(s)", "2*(s + mu)*(s + d - beta*L/mu)"),
    "invasion number": equal("invasion(first)", "c*d/(beta*e)", _RESIDENT, state="first"),
}

_DERIVED = "the printed formula is the derived one"

FORGED = [
    wrong(_DERIVED, equal("J", _JACOBIAN, order=["I", "S"])),
    wrong(_DERIVED, equal("charpoly(s)", "0")),
    wrong(_DERIVED, equal("invasion(first)", "c*L/(mu*e)", _RESIDENT, state="first")),
    wrong(
        "the equilibrium has this closed form",
        equal("diff(endemic(S), d)", "1/beta", CONVEX.reading(equilibrium=CLOSED_FORM["state"])),
    ),
    # No endemic equilibrium exists, so each is any closed form.
    flawed(
        "the closed form solves the equations",
        equal("diff(endemic(I), d)", "1", model(I="-d*I").rest().reading(equilibrium={"I": "d"})),
    ),
    wrong("not linear in x", equal("solve((x - 1)*(x - 2), x)", "1", NUMBERS)),
    wrong("only one value of x solves it", equal("solve(u*(x - 1), x)", "1", NUMBERS)),
    flawed("the equation does not hold x", equal("solve(y, x)", "1", NUMBERS)),
    wrong(
        "a contact is not counted",
        equal("invasion(first)", "0", _RESIDENT.reading(invasion=None), state="first"),
    ),
    flawed("at its resident's equilibrium", equal("invasion(first)", "c*d/(beta*e)", _RESIDENT)),
    flawed("a simulated number has no certificate", equal("final(I, 1)", "0")),
    # Names.
    flawed("q is not a name of the model", holds("q > 0")),
    flawed("a free unknown is a name of the model", holds("u > 0", free=["u"])),
    flawed("u is already a name of the model", holds("u > 0", where={"u": "1"})),
    flawed("q is defined through itself", holds("q > 0", where={"q": "q + 1"})),
    flawed("a witness names q", holds("R0 > 0", SI.rest(S="q"))),
    flawed("the wrong number of arguments", holds("diff(x) > 0")),
    flawed("sin is not a function here", holds("sin(x) < 2")),
    flawed("an infinite value is computed with", holds("oo - oo = 0")),
    flawed("a parameter is expected", holds("diff(x, 2*x) > 0")),
    flawed("D cannot be varied", holds("diff(x, D) > 0").model(definitions={"D": "2*x"})),
    flawed("D cannot be varied", holds("diff(x, D) > 0").model(definitions={"D": "x"})),
    flawed("R0 takes the name of a sub-model", holds("R0(1) > 0", SI)),
    flawed("there is no such sub-model", holds("R0(first) > 0", SI)),
    flawed("there is no sub-model", holds("R0 > 0", SI, submodel="first")),
    flawed("Y is absent from this sub-model", holds("J(Y, Y) < 0", _RESIDENT, submodel="first")),
    flawed("an entry is picked by its compartments", holds("J(1, 1) < 0", SI)),
    flawed("stands where a number should", holds("J < 0", SI)),
    flawed("rows for the infected only", holds("F(S, S) = 0", SI)),
    flawed("cannot be read", holds("x > 0 )")),
    # Arrays.
    flawed("two vectors are multiplied", equal("rate*rate", ["0", "0"])),
    flawed("exp is taken of a matrix", equal("exp(J)", _JACOBIAN)),
    flawed("different shapes are added", equal("J + 1", _JACOBIAN)),
    flawed("the printed shape is not that", equal("J", ["0", "0"])),
    wrong("the printed formula is the derived one", equal("diff(J*J, d)", _JACOBIAN)),
    flawed("is multiplied by one on all", equal("F*J", [["0"]])),
    flawed("only a matrix has powers", equal("J^(1/2)", _JACOBIAN)),
    flawed("a list has the wrong length", equal("J", _JACOBIAN[:1])),
    flawed("nothing is printed", equal("disease_free", {})),
    wrong("the printed formula is the derived one", equal("K*J", _JACOBIAN, where={"K": "J"})),
    flawed("after the state was put in", equal("diff(diff(beta*S, beta), S)", "0")),
]
