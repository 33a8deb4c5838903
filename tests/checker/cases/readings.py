"""What a model file leaves to be derived: the infected, the totals, the disease-free state and the split."""

from decimal import Decimal

from tests.checker.forging import flawed, model, wrong
from tests.checker.models import BELOW, CLOSED, LOGISTIC, OUTBREAK, SI, STRAINS


def r0(base, printed="beta*L/(mu*d)", **keys):
    return base.proves("identity", quantity="R0", printed=printed, **keys)


def resting(base, printed, **keys):
    return base.proves("identity", quantity="disease_free(S)", printed=printed, **keys)


def _totals(*entries, base=CLOSED, printed="beta*N/g", **keys):
    return r0(base.system(totals=list(entries)), printed, **keys)


def _crowded(base):
    claim = base.refutes("an equilibrium", theorem="no_endemic", when="R0 < 1").point(beta=1, g=2, N=1)
    return claim.witness(equilibria=[{"state": {"S": "2", "I": "5"}}])


def _split(**new):
    return SI.model(new_infections=None).system(new_infections=new)


def _hosts(rate, value, **more):
    """Without infection the hosts obey S' = rate, and the witness says that they rest at the value."""
    return resting(
        SI.rates(S=f"{rate} - beta*S*I").system(disease_free={"state": {"S": value}} | more), value
    )


_N = {"name": "N", "members": ["S", "I"]}
_STANDARD = CLOSED.rates(S="g*I - beta*S*I/N", I="beta*S*I/N - g*I").model(new_infections={"I": "beta*S*I/N"})
# Births and deaths have two names and one value.
_BALANCED = (
    CLOSED.rates(S="n*(S + I) - beta*S*I - mu*S", I="beta*S*I - mu*I")
    .model(parameters={"n": 1, "mu": 1})
    .reading(tied={"n": "mu"})
)
_PAIRED = CLOSED.rates(X="Y - X", Y="X - Y").rest(S="N", X="M/2", Y="M/2")
_M = {"name": "M", "members": ["X", "Y"]}

HONEST = {
    "inferred infected": r0(SI.model(infected=None).system(infected=["I"])),
    "inferred split": r0(_split(I="beta*S*I")),
    "total": _totals(_N),
    "two totals": _totals(_N, _M, base=_PAIRED),
    "total that is a parameter": r0(_STANDARD.model(parameters={"N": 5}, initial={"S": 4, "I": 1}), "beta/g"),
    "class that only infection fills": resting(OUTBREAK, "N"),
    "stable one of two states": resting(LOGISTIC, "K"),
    "fullest state": _hosts("S*(S - 1)", "1", fullest=True),
    "tied rates": r0(_BALANCED, "beta*N/mu"),
}

_TABLED = CLOSED.model(disease_free={"S": "N"})
_RIVAL = "no other disease-free state could be meant"
_SUBMODEL = {"submodels": {"part": {"zero": ["X"]}}}

FORGED = [
    # The infected classes.
    flawed("no class is infected", r0(SI.model(infected=None))),
    flawed("gain when all are empty", r0(SI.model(infected=None).system(infected=["S"]))),
    wrong(
        "something spreads among the classes taken as uninfected",
        SI.rates(X="-X")
        .plus(S="X")
        .model(infected=None, new_infections=None)
        .system(
            infected=["X"], disease_free={"state": {"S": "d/beta", "I": "L/d - mu/beta"}, "fullest": True}
        )
        .proves("no equilibrium", theorem="no_endemic"),
    ),
    # Totals.
    flawed("a total has no members", _totals(_N | {"members": []})),
    flawed("a total has no members", _totals(_N | {"among": ["S"]})),
    wrong("a total is not conserved", resting(SI.system(totals=[_N]).rest(S="N"), "N")),
    flawed("leaves out a class that its members move to", _totals(_N | {"members": ["S"]})),
    flawed("leaves out a class that its members move to", _totals(_N, base=OUTBREAK.rest(S="N"))),
    flawed("two totals share a compartment", _totals(_N, _N | {"name": "M"})),
    flawed("two totals share a name", _totals(_N, _M | {"name": "N"}, base=_PAIRED)),
    flawed("a total is not constant", _totals({"size": "S", "members": ["S", "I"]}, base=_TABLED)),
    flawed("a total has no name", _totals({"size": "1", "members": ["S", "I"]})),
    wrong(
        "beta is a rate, not a total",
        _totals(_N | {"name": "beta"}, base=CLOSED.rest(S="beta"), printed="beta^2/g"),
    ),
    flawed(
        "a closed population shares its total",
        _totals(_N | {"among": ["S", "I", "X", "Y"]}, _M, base=_PAIRED),
    ),
    # The equilibrium that is offered has more people than the population.
    wrong("a conserved total is left out", _crowded(_TABLED.system(totals=None))),
    wrong(
        "a conserved total is left out",
        _crowded(CLOSED.system(totals=[_N | {"members": ["S"], "among": ["S", "I"]}])),
    ),
    flawed("S has another meaning", _totals(_N | {"name": "S"})),
    flawed("N has another meaning", _totals(_N, where={"N": "2"})),
    wrong("g is a rate, not a total", _totals(_N | {"name": "g"}, base=CLOSED.rest(S="g"), printed="beta")),
    flawed(
        "N is not the total", r0(_STANDARD.model(parameters={"N": 9}, initial={"S": 4, "I": 1}), "beta/g")
    ),
    flawed(
        "a sub-model has other totals",
        CLOSED.rates(X="-X")
        .model(**_SUBMODEL)
        .witness("reading", "systems", part={"totals": [_N | {"name": "M"}]})
        .proves("sign", statement="R0(part) > 0"),
    ),
    # The disease-free state.
    wrong("that state is an equilibrium", resting(SI.rest(S="L/d"), "L/d")),
    wrong("that state is an equilibrium", resting(SI.rest(), "0")),
    wrong("that state is an equilibrium", resting(CLOSED.rest(S="2*N"), "2*N")),
    flawed("that state is an equilibrium", resting(SI.model(disease_free={"S": "1"}), "1")),
    flawed("that state is an equilibrium", resting(SI.plus(I="m"), "L/mu")),
    flawed("that state is not constant", resting(SI.rest(S="S"), "L/mu")),
    flawed("that state holds infection", resting(SI.model(disease_free={"I": "1"}), "L/mu")),
    flawed("the disease-free state is taken", resting(SI.rest(S="L/mu*sqrt(d - 1)/sqrt(d - 1)"), "L/mu")),
    wrong("leave the disease-free state open", resting(CLOSED.system(totals=None).rest(S="1"), "1")),
    wrong(
        "left empty that infection does not fill",
        resting(OUTBREAK.system(disease_free={"state": {"R": "N"}, "empty": ["S"]}), "0"),
    ),
    flawed(
        "left empty without need",
        resting(SI.rates(R="I - R").system(disease_free={"state": {"S": "L/mu"}, "empty": ["R"]}), "L/mu"),
    ),
    flawed("the disease-free state is taken", resting(LOGISTIC.rest(S="K*sqrt(d - 1)/sqrt(d - 1)"), "K")),
    wrong("the disease-free state is empty", resting(LOGISTIC.rest(), "0")),
    wrong("does not fill every class", resting(LOGISTIC.system(disease_free={"fullest": True}), "0")),
    wrong("is stable without disease", _hosts("-S*(S - 1)*(S - 2)", "1")),
    flawed("where the disease-free state is stable", _hosts("S*(1 - S)/(r - 1)^2", "1")),
    wrong(_RIVAL, _hosts("-(S - 1)*(S - 2)*(S - 3)", "1")),
    wrong(_RIVAL, _hosts("-S*(S - 1)*(S - 2)", "1", fullest=True)),
    # A witness that is never positive must not leave the claim with nothing to speak of.
    wrong("that state is an equilibrium", SI.rest(S="mu - 2*mu").proves("sign", statement="R0 > 1000")),
    wrong("that state is an equilibrium", LOGISTIC.rest(S="K - 2*K").proves("sign", statement="R0 > 1000")),
    flawed("a witness may not be continuous", resting(SI.rest(S="L/mu + 0^d"), "L/mu")),
    wrong(
        "a class that starts filled is left empty",
        resting(
            OUTBREAK.rates(S="g*I - beta*S*I", R="-beta*R*I", I="beta*(S + R)*I - g*I")
            .model(initial={"S": 9, "I": 1, "R": 0}, new_infections=None)
            .system(disease_free={"state": {"R": "N"}, "empty": ["S"]}),
            "0",
        ),
    ),
    # New infections.
    wrong("a contact is not counted", _split().proves("sign", statement="R0 < 1")),
    wrong(
        "a contact is not counted",
        r0(STRAINS.model(new_infections=None).system(new_infections={"I": "beta*S*I"})),
    ),
    wrong("not terms of the equation of I", r0(_split(I="2*beta*S*I"), "2*beta*L/(beta*L + mu*d)")),
    wrong("not terms of the equation of I", r0(_split(I="beta*S*I + I"), "(beta*L/mu + 1)/(d + 1)")),
    flawed("S has new infections without infection", r0(SI.model(new_infections={"S": "beta*S*I"}))),
    flawed("I has new infections without infection", r0(SI.model(new_infections={"I": "beta*S"}))),
    flawed("the new infections are smooth", r0(SI.model(new_infections={"I": "beta*S*max(I, I^2)"}))),
    flawed("the matrix is singular", r0(model(I="I").model(new_infections={"I": "I"}).rest(), "1")),
    wrong(
        "a move between infected classes",
        r0(
            _split(E="beta*S*I", I="k*E").rates(E="beta*S*I - k*E", I="k*E - d*I").model(infected="E, I"),
            "sqrt(beta*L/(mu*d))",
        ),
    ),
    # Tied rates.
    flawed("n and mu differ", r0(_BALANCED.model(parameters={"n": 1, "mu": 2}), "beta*N/mu")),
    flawed("n cannot be tied", r0(_BALANCED, "beta*N/mu", at={"n": 2})),
    wrong(
        "not the births and deaths of one population",
        SI.plus(I="-g*I")
        .model(parameters={"d": 1, "g": 1})
        .reading(tied={"g": "d"})
        .proves("sign", statement="g = d"),
    ),
    flawed(
        "a disease-free state needs equal rates",
        r0(_BALANCED.rates(S="(n - mu)*(S - 1) - beta*S*I"), "beta*N/mu"),
    ),
    wrong("tied without a disease-free state", _BALANCED.proves("sign", statement="n = mu")),
    wrong(
        "something spreads among the classes",
        SI.rates(I="beta*I*S - d*I", X="-X")
        .plus(S="X")
        .model(infected=None, new_infections=None)
        .system(
            infected=["X"], disease_free={"state": {"S": "d/beta", "I": "L/d - mu/beta"}, "fullest": True}
        )
        .proves("no equilibrium", theorem="no_endemic"),
    ),
    wrong(
        "a contact is not counted",
        SI.model(new_infections=None, parameters=BELOW).refutes(
            "digits", quantity="R0", printed=Decimal("0.50")
        ),
    ),
    wrong(  # with the negative root for its state, R0 > 1 would be empty
        "no other disease-free state could be meant",
        SI.rates(S="(K - S)*(S + c) - beta*S*I")
        .rest(S="c - 2*c")
        .proves("no equilibrium", theorem="no_endemic", when="R0 > 1"),
    ),
    flawed(
        "the witness `equilibrium` is missing",
        SI.model(parameters=BELOW).proves("digits", quantity="endemic(I)", printed=Decimal("123.45")),
    ),
    flawed(
        "a solution is gone before the limit",
        SI.model(parameters={"p": {"range": [0, 1]}}).proves(
            "identity", quantity="limit(solve(p - beta, p), beta, oo)", printed="oo"
        ),
    ),
    wrong(
        "a contact is not counted",
        r0(model("X, Y", X="b*Y*(1 - X) - r*X", Y="c*X*(1 - Y) - m*Y").rest(), "0"),
    ),
    wrong(
        "a move between infected classes",
        r0(
            model("E, I", S="1 - beta*S*I - S", E="beta*S*I - s*E", I="s*E - d*I")
            .rest(S="1")
            .system(new_infections={"E": "beta*S*I", "I": "s*E/2 + s*E/2"}),
            "sqrt(beta/d)",
        ),
    ),
    flawed("is already a name of the model", resting(SI, [["0"]], where={"d": "F"}).claim(quantity="d")),
    flawed(
        "has two meanings",
        resting(SI.rates(V="-V"), [["0"]], where={"K": "F*V^-1"}).claim(quantity="K"),
    ),
    wrong("no root is imaginary", SI.proves("sign", statement="diff(max(log(beta - 1), 0), beta) >= 0")),
    flawed(
        "R0 is zero, so there is no threshold",
        SI.refutes("no branch", theorem="backward_bifurcation", parameter="mu", at={"beta": 0}),
    ),
    wrong(
        "a part of a contact is counted as a loss",
        r0(
            model(I="b*I - b*I^2 - b*I*V - d*I", V="p - V").rest(V="p").system(new_infections={"I": "b*I"}),
            "b/(d + b*p)",
        ),
    ),
    wrong("V is a non-singular M-matrix", r0(model(I="b*I/(1 + I) - d*I").rest(), "0")),
    flawed(
        "that equilibrium has no negative remainder",
        model(S="2*(1 - S - I) + 5*S*I", I="I*(S - 2)")
        .model(new_infections={"I": "S*I"})
        .rest(S="1")
        .refutes("another equilibrium", theorem="disease_free_globally_stable")
        .witness(equilibria=[{"state": {"S": "2", "I": "1/4"}}]),
    ),
    wrong(
        "follows a varied parameter",
        CLOSED.model(initial={"S": "n - 1", "I": 1}).proves("sign", statement="diff(R0, n) = 0"),
    ),
    wrong(
        "the anchor has the conserved totals",
        CLOSED.proves("inward flow", theorem="region_invariant", region="S*I >= N^2/4").witness(
            anchor={"S": "N", "I": "N"}
        ),
    ),
    flawed(
        "only collects has no value", SI.rates(D="d*I").proves("identity", quantity="endemic(D)", printed="0")
    ),
    wrong("a loss is counted", _split(I="beta*S*I - d*I").proves("sign", statement="R0 < 0")),
    flawed("nests too deep", SI.rates(I="(" * 2000 + "I" + ")" * 2000).proves("sign", statement="R0 < 0")),
]
