"""Whether a claim holds at a point, and so whether a verdict is wrong. It shares no code with the product.

A point gives values to the parameters, and to the compartments where a claim is about any state.
"""

import ast
import random
from dataclasses import dataclass

from tests.campaign.arithmetic import (
    ONE,
    TIE,
    ZERO,
    Outside,
    Scope,
    Undefined,
    Unknown,
    mp,
    number,
    parse,
    root,
    sign,
)
from tests.campaign.dynamics import STEP, System, quotient
from tests.campaign.models import FRACTIONS

WIDE_STEP = number("1e-45")  # for derivatives of what is already a finite difference
LIMIT_TIE = number("1e-20")
MISPLACED = "the claim is false, but not at the counterexample"
LEVELS = ("3", "0.4", "1 + 1e-10", "1", "1 - 1e-10", "30", "0.9", "1.2")  # of R0, at the judge's own points


class Reading(Scope):
    """The names and functions of claims. Without a state, compartments stand for the disease-free one."""

    noise = TIE

    def __init__(self, judge, values, state=None, endemic=None):
        super().__init__(values, judge.model.definitions)
        self.judge, self.model, self.system = judge, judge.model, judge.system(values)
        self.state, self.endemic = state or self.system.disease_free, endemic
        self.moves = state is None  # the state follows the parameters

    def name(self, name):
        if name in self.state:
            return self.state[name]
        match name:
            case "R0":
                return self.system.r0
            case "F" | "V":
                return getattr(self.system, name)
            case "S_0":
                return self.system.disease_free["S"]
            case "oo":
                return mp.inf
        return super().name(name)

    def at_state(self, state):
        return Reading(self.judge, self.values, state, self.endemic)

    def with_value(self, name, value):
        if name in self.state:
            return self.at_state(self.state | {name: value})
        return Reading(self.judge, self.values | {name: value}, None if self.moves else self.state)

    def entry(self, matrix, row, column):
        return matrix[self.model.infected.index(row.id), self.model.infected.index(column.id)]

    def call_F(self, row, column):
        return self.entry(self.system.F, row, column)

    def call_V(self, row, column):
        return self.entry(self.system.V, row, column)

    def call_J(self, row, column):
        if not self.moves:
            return self.call_diff(parse(self.model.equations[row.id]), column)
        return self.system.derivatives([self.model.equations[row.id]], [column.id], self.state)[0, 0]

    def call_disease_free(self, node):
        return Reading(self.judge, self.values).value(node)

    def call_endemic(self, node):
        return self.at_state(self.endemic).value(node)

    def call_rate(self, node):
        rates = self.system.rates(self.state)
        later = {x: value + STEP * rates[x] for x, value in self.state.items()}
        return quotient(self.at_state(later).value(node), self.value(node))

    def call_diff(self, node, by):
        here = self.name(by.id)
        step = WIDE_STEP * (here or 1)
        below, above = (self.with_value(by.id, here + h).value(node) for h in (-step, step))
        middle = self.value(node)
        if sign((above - middle) / step, (middle - below) / step, LIMIT_TIE):
            raise Unknown  # a kink
        return (above - below) / (2 * step)

    def call_sensitivity(self, node, by):
        if sign(self.value(node)) == 0:
            raise Unknown
        return self.call_diff(node, by) * self.name(by.id) / self.value(node)

    def call_critical(self, contact):
        assert self.model.contacts == (contact.id,)
        return self.binary(ast.Div, self.values[contact.id], self.system.r0)

    def call_solve(self, node, by):
        return root(lambda x: self.with_value(by.id, x).value(node), number("1e-6"), number("1e6"))

    def call_limit(self, node, by, target):
        """A finite target is approached from the side on which the point lies."""
        end, far = self.value(target), (number("1e30"), number("1e60"))
        if not mp.isinf(end):
            side = sign(self.values[by.id], end) or 1
            far = [end + side / x for x in far]
        first, second = (self.with_value(by.id, x).value(node) for x in far)
        if abs(second) > 1e10 * max(1, abs(first)):
            return mp.inf * mp.sign(second)
        if sign(first, second, 1e-10):
            raise Unknown
        return second

    def call_final(self, node, end):
        return self.at_state(self.system.final(self.value(end))).value(node)


def formula_holds(here, keys):
    tie = LIMIT_TIE if "limit" in keys["quantity"] else TIE
    found, printed = here(keys["quantity"]), keys["printed"]
    if isinstance(printed, str):
        return sign(found, here(printed), tie) == 0
    return all(sign(found[i, j], here(x)) == 0 for i, row in enumerate(printed) for j, x in enumerate(row))


def number_holds(here, keys):
    unit = number(10) ** -len(keys["printed"].partition(".")[2])
    error = abs(here(keys["quantity"]) - number(keys["printed"])) / unit
    if abs(error - 1) < 0.01:
        raise Unknown
    return error < 1


def statement_holds(here, keys):
    try:
        return here(keys["statement"])
    except Undefined:
        return False


def lyapunov_holds(here, keys):
    function = keys["lyapunov"]
    rest = here.at_state(here.endemic or here.system.disease_free)
    return rest(f"{function} = 0") and here(f"{function} >= 0 and rate({function}) <= 0")


def bounds(region):
    """Each bound as an expression that is positive inside, and whether it is strict."""
    for part in region.split(" and "):
        left, relation, right = next(found for r in ("<=", ">=", "<", ">") if (found := part.partition(r))[1])
        gap = f"({right}) - ({left})" if "<" in relation else f"({left}) - ({right})"
        yield gap, "=" not in relation


def region_holds(here, keys):
    """False if the flow leaves at this state. One state can show no more than that it does not leave there."""
    edges = [(x, False) for x in here.model.equations]
    edges += bounds(keys["region"]) if "region" in keys else []
    if any(sign(here(gap)) < 0 for gap, _ in edges):
        raise Outside
    rates, slopes = here.system.rates(here.state), []
    for gap, strict in edges:
        size = here(gap)
        if sign(size) == 0:
            slopes.append(sign(rates[gap] if gap in rates else here(f"rate({gap})")))
        elif strict and size < 1e-50 and here(f"rate({gap})") < -(size**0.75):
            return False  # a gap that closes like its own root does so in finite time
    if -1 in slopes:
        return False
    raise Unknown  # the solution may leave later


def locally_stable(system):
    found = system.growth(system.disease_free)
    if found:
        return found < 0
    if sign(system.r0, ONE):
        raise Unknown
    return system.model.regular or system.direction() < 0


def globally_stable(system):
    if system.model.regular:
        return sign(system.r0, ONE) <= 0
    if not locally_stable(system) or system.endemic:
        return False
    raise Unknown


def not_persistent(system):
    if system.model.regular or locally_stable(system):
        return locally_stable(system)
    raise Unknown


def endemic_stable(system):
    signs = {system.growth(state) for state in system.endemic}
    if 1 not in signs and 0 in signs:
        raise Unknown
    return 1 not in signs


def endemic_globally_stable(system):
    if len(system.endemic) > 1 and system.model.curve:
        return False
    if not endemic_stable(system):
        return False
    if system.endemic:
        raise Unknown
    return True


THEOREMS = {
    "disease_free_locally_stable": locally_stable,
    "disease_free_unstable": lambda system: not locally_stable(system),
    "disease_free_globally_stable": globally_stable,
    "disease_free_not_globally_stable": lambda system: not globally_stable(system),
    "not_persistent": not_persistent,
    "no_endemic": lambda system: not system.endemic,
    "endemic_exists": lambda system: bool(system.endemic),
    "endemic_unique": lambda system: len(system.endemic) == 1,
    "endemic_locally_stable": endemic_stable,
    "endemic_globally_stable": endemic_globally_stable,
    "forward_bifurcation": lambda system: system.direction() < 0,
    "backward_bifurcation": lambda system: system.direction() > 0,
}


def is_region(keys):
    return keys.get("theorem") in ("nonnegative", "region_invariant")


def needs_state(keys):
    return "lyapunov" in keys or is_region(keys) or keys.get("state") == "any"


def subject_holds(here, claim):
    keys = claim.keys
    if "quantity" in keys:
        return (number_holds if claim.is_number else formula_holds)(here, keys)
    if "statement" in keys:
        return statement_holds(here, keys)
    if "lyapunov" in keys:
        return lyapunov_holds(here, keys)
    if is_region(keys):
        return region_holds(here, keys)
    return THEOREMS[keys["theorem"]](here.system)


@dataclass
class Ruling:
    false: bool  # the claim fails at a known point
    wrong: str = ""  # why the verdict is wrong
    confirmed: bool = True  # not so if the judge cannot follow a refutation


def show(point):
    return ", ".join(f"{name} = {mp.nstr(value, 18)}" for name, value in point.items())


class Judge:
    def __init__(self, model):
        self.model, self.systems = model, {}
        self.parameters = model.parameters
        self.own = {p: number(value) for p, value in model.values.items()}
        rng = random.Random(str(model.equations))
        self.samples = [self.sample(rng) for _ in LEVELS]

    def sample(self, rng):
        point = {x: number(10 ** rng.uniform(-1, 0.9)) for x in [*self.parameters, *self.model.equations]}
        return point | {p: number(rng.uniform(0.02, 0.98)) for p in FRACTIONS if p in point}

    def system(self, values):
        key = tuple(values[p]._mpf_ for p in self.parameters)
        if key not in self.systems:
            self.systems[key] = System(self.model, values)
        return self.systems[key]

    def values(self, point, at):
        """The parameters, with `at` applied. One that is tied to others keeps its range."""
        free = {p: point[p] for p in self.parameters if p not in at}
        scope = Scope(free, {p: str(value) for p, value in at.items()})
        values = {p: scope.name(p) for p in self.parameters}
        for p, value in values.items():
            pinned = isinstance(at.get(p), int)
            if not pinned and (value <= 0 or (p in FRACTIONS and value >= 1)):
                raise Outside
        return values

    def dialled(self, point, at, level):
        """With the contact rates scaled so that R0 has this value."""
        r0 = self.system(self.values(point, at)).r0
        if r0 == 0:
            return point
        return point | {p: point[p] * Scope({})(level) / r0 for p in self.model.contacts}

    def on_total(self, point):
        total = sum(point[x] for x in self.model.equations)
        return not self.model.total or sign(total, number(self.model.total)) == 0

    def readings(self, claim, point):
        keys, at = claim.keys, claim.keys.get("at", {})
        if keys.get("theorem", "").endswith("bifurcation"):
            point = self.dialled(point, at, "1")
            if sign(self.system(self.values(point, at)).r0, ONE):
                raise Outside
        values, state = self.values(point, at), None
        if needs_state(keys):
            state = {x: point[x] for x in self.model.equations}
            if min(state.values()) < 0 or ("lyapunov" in keys and not self.on_total(point)):
                raise Outside
        if keys.get("state") not in ("endemic", "interior"):
            return [Reading(self, values, state)]
        found = self.system(values).endemic
        if keys["state"] == "interior":
            found = [s for s in found if all(sign(s[x]) for x in self.model.infected)]
        return [Reading(self, values, state or s, s) for s in found]

    def holds(self, claim, point):
        """True, also where the claim says nothing; False; or None if numerics cannot tell."""
        try:
            when = claim.keys.get("when")
            return all(subject_holds(r, claim) for r in self.readings(claim, point) if not when or r(when))
        except Outside:
            return True
        except (Unknown, Undefined):
            return None

    def planted(self, point, at, steps):
        """Each step sets some names at once, or R0."""
        for step in steps:
            if "R0" in step:
                point = self.dialled(point, at, step["R0"])
                continue
            here = Reading(self, self.values(point, at), {x: point[x] for x in self.model.equations})
            point = point | {name: here(text) for name, text in step.items()}
        return point

    def state_plans(self, claim):
        """Where claims about states tend to fail: anywhere, beside the disease-free state, and on faces."""
        if not needs_state(claim.keys):
            return [[]]
        names = list(self.model.equations)
        beside = {x: f"disease_free({x}) + 1e-15*{x}" for x in names} | (
            {"S": "S_0*(1 - 1e-14)"} if "S" in names else {}
        )
        plans = [[], [beside]]
        if is_region(claim.keys):
            plans += [[{x: "0"}] for x in names]
        if self.model.total:
            scaled = {x: f"{x}*{self.model.total}/({' + '.join(names)})" for x in names}
            return [[*plan, scaled] for plan in plans]
        return plans

    def points(self, claim):
        if claim.is_number:
            yield self.own
            return
        at = claim.keys.get("at", {})
        # An identity that fails at all fails nearly everywhere, or where the generator says.
        count = 3 if "quantity" in claim.keys and "when" not in claim.keys else len(LEVELS)
        for sample, level in zip(self.samples[:count], LEVELS, strict=False):
            for plan in self.state_plans(claim):
                try:
                    point = self.planted(sample, at, [{"R0": level}, *plan])
                    yield point
                    if claim.plant:
                        yield self.planted(point, at, claim.plant)
                except (Outside, Unknown, Undefined):
                    continue

    def witness(self, claim):
        """A point at which the claim fails, or None."""
        for point in self.points(claim):
            if needs_state(claim.keys) and not self.on_total(point):
                continue
            if self.holds(claim, point) is False:
                assert not claim.true, f"a claim that is true by construction fails at {show(point)}"
                return point
        return None

    def completions(self, claim, given):
        """A counterexample may leave out the compartments that do not matter."""
        point = self.own | given
        missing = [x for x in self.model.equations if x not in given]
        if not needs_state(claim.keys) or not missing:
            return [point]
        fills = [ONE, ZERO, number("1e-12"), number(1000)]
        if self.model.total:
            taken = sum(given.get(x, ZERO) for x in self.model.equations)
            fills.insert(0, (number(self.model.total) - taken) / len(missing))
        return [point | dict.fromkeys(missing, fill) for fill in fills]

    def beyond_reach(self, given):
        """Differences between such values may be too small to tell from a tie."""
        most = 50 if "exp" in str(self.model.equations) else 1e15
        return any(value and not 1e-15 < abs(value) < most for value in given.values())

    def refutation(self, claim, given):
        found = [self.holds(claim, point) for point in self.completions(claim, given or {})]
        if self.model.total and given and "total" in given and sign(given["total"], number(self.model.total)):
            if (
                "_0" in str(claim.keys) and not claim.true
            ):  # S_0 names the total, and this judge knows only one
                return Ruling(self.witness(claim) is not None, confirmed=False)
            found = [True]  # a claim that does not name the total speaks of no other
        if given is not None and False in found and not claim.true:
            return Ruling(false=True)
        false = self.witness(claim) is not None
        if claim.true:
            assert False not in found or self.beyond_reach(given or {}), "true by construction, yet it fails"
            return Ruling(false, "the claim is true by construction")
        if given is not None and found == [True] and not self.beyond_reach(given):
            return Ruling(false, MISPLACED if false else "the claim does not fail at the counterexample")
        return Ruling(false, confirmed=false)

    def rule(self, claim, verdict, counterexample=None):
        if verdict == "refuted":
            return self.refutation(claim, counterexample)
        point = self.witness(claim)
        if point and verdict == "verified":
            shown = self.values(point, claim.keys.get("at", {}))
            shown |= {x: point[x] for x in self.model.equations if needs_state(claim.keys)}
            return Ruling(True, f"the claim fails at {show(shown)}")
        return Ruling(point is not None)
