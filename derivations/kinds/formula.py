"""A printed formula, vector or matrix: right if it is identically the derived one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sympy import Add, Expr, Mul, S, Symbol

from derivations.findings import Point, check_possible, complete, refuted, supported, verified
from derivations.reading import Reading
from derivations.repairs import smallest_repair
from derivations.statements import subject
from derivations.verdicts import Finding, SideBySide
from symbolic.algebra.exact import Exact
from symbolic.algebra.field import Field
from symbolic.algebra.graph import edges_of
from symbolic.algebra.prover import Decision
from symbolic.algebra.ratio import Ratio
from symbolic.algebra.thresholds import both
from symbolic.algebra.tidy import readable, tidy
from symbolic.errors import Unavailable
from symbolic.expressions.conditions import Comparison, Condition, Relation
from symbolic.expressions.tree import leaves, needed, size, symbols_in
from symbolic.frozen import FrozenDict
from symbolic.model.entries import as_names
from symbolic.steps import Sentence, Step, listing, say
from symbolic.study import Study

_MOST_REPAIRS = 8
_MOST_SHOWN = 40
_READABLE = 60
_SIDES: tuple[Relation, ...] = ("<", ">")
_ENDLESS = (S.Infinity, S.NegativeInfinity)


@dataclass(frozen=True)
class Entry:
    place: tuple[Symbol, ...]
    printed: Expr  # as read: compartments and totals are still symbols
    derived: Expr

    @property
    def label(self) -> Sentence:
        return say("row ", self.place[0], ", column ", self.place[1]) if self.place[1:] else say(*self.place)


def _order(r: Reading, count: int) -> Sequence[Symbol]:
    names = as_names(r.part["order"] or (), r.part.place("order"))
    listed = [r.symbol_in(name, r.model.equations, what="compartment") for name in names]
    by_infected = any(letter in str(r.part["quantity"]) for letter in ("F", "V", "G_hat"))
    order = listed or (r.model.infected if by_infected else r.model.compartments)
    if len(order) != count:
        cure = "List the compartments that they stand for under `order`."
        raise r.part.error(
            "printed", f"this has {count} entries or rows, where {len(order)} are expected", cure
        )
    return order


def _places(r: Reading, printed: Any) -> Iterator[tuple[tuple[Symbol, ...], Any]]:
    if isinstance(printed, Mapping):
        yield from (
            ((r.symbol_in(name, r.model.equations, what="compartment"),), raw)
            for name, raw in printed.items()
        )
    elif not isinstance(printed, list | tuple):
        yield (), printed
    else:
        for x, row in zip(_order(r, len(printed)), printed, strict=True):
            if isinstance(row, list | tuple):
                yield from (((x, y), raw) for y, raw in zip(_order(r, len(row)), row, strict=True))
            else:
                yield (x,), row


def _entries(r: Reading) -> list[Entry]:
    if not r.part["state"] and (name := str(r.part["quantity"]).partition("(")[0].strip()) in (
        "endemic",
        "G_hat",
        "rate",
    ):
        r.state = "endemic" if name == "endemic" else "any"
    found = []
    for place, raw in _places(r, r.part["printed"]):
        r.entry = place
        derived = r.expression(r.part["quantity"], "quantity")
        found.append(Entry(r.entry, r.expression(raw, "printed"), derived))
    if not found:
        raise r.part.error("printed", "this is empty", "Give at least one entry.")
    return found


def _leading_coefficient(r: Reading, polynomial: Expr, variable: Symbol) -> Expr:
    if polynomial.is_Mul:
        return Mul(*(_leading_coefficient(r, factor, variable) for factor in polynomial.args))
    field = Field([polynomial, variable], r.chain.definitions)
    ratio = field(polynomial)
    above, below = (field.in_powers_of(part, variable)[-1] for part in (ratio.above, ratio.below))
    return S.One if above.is_zero() else readable(field, Ratio.of(above, below), r.chain)


def _rescaled(r: Reading, entries: list[Entry]) -> list[Entry]:
    """What is defined up to a factor is brought to the printed scale."""
    quantity, scale = str(r.part["quantity"]).strip(), S.One
    if quantity.startswith("charpoly") and quantity.count("(") == 1 and quantity.endswith(")"):
        variables = [
            s for s in symbols_in(entries[0].derived) if s in r.locals.values() and s in r.chain.ranges
        ]
        scale = _leading_coefficient(r, r.fixed(entries[0].printed), variables[0]) if variables else scale
    elif quantity in ("w", "v", "w()", "v()") and not r.part[quantity[0]]:
        pairs = [(r.fixed(e.printed), r.fixed(e.derived)) for e in entries]
        scales = sorted((p / d for p, d in pairs if not (r.chain.is_zero(p) or r.chain.is_zero(d))), key=size)
        # The scale that most entries agree on, so that one slip is laid to one entry.
        scale = max(
            scales, key=lambda s: sum(not r.chain.somewhere(s - other) for other in scales), default=S.One
        )
    elif quantity in ("a", "b", "a()", "b()") and not (r.part["w"] and r.part["v"]) and not r.names_vectors:
        cure = "Give one entry of each, as in w = { I = 1 }, or write the formula in w(...) and v(...)."
        raise r.part.error("quantity", f"{quantity} depends on the scale of w and v", cure)
    return [replace(entry, derived=scale * entry.derived) for entry in entries]


def _without_shared_factors(r: Reading, one: Expr, other: Expr) -> Expr:
    """A difference that is zero if theirs is. A long product is never multiplied out."""
    mine, theirs, sign = [], list(Mul.make_args(other)), 1
    for factor in Mul.make_args(one):
        twins = ((t, s) for t in theirs for s in (1, -1) if factor.is_Add and r.chain.is_zero(factor - s * t))
        if twin := next(twins, None):
            theirs.remove(twin[0])
            sign *= twin[1]
        else:
            mine.append(factor)
    return sign * Mul(*mine) - Mul(*theirs)


def is_same(r: Reading, one: Expr, other: Expr) -> bool:
    if one == other or r.chain.somewhere(one - other):
        return bool(one == other)
    return r.chain.is_zero(
        _without_shared_factors(r, one, other) if one.is_Mul and other.is_Mul else one - other
    )


def equal(r: Reading, one: Expr, other: Expr, given: Condition) -> Decision:
    if one in _ENDLESS or other in _ENDLESS:
        return Decision(
            one == other, say("both are infinite"), None if one == other else r.work.prover.witness(given)
        )
    if is_same(r, one, other):
        return Decision(True, say("the difference is identically zero, by exact polynomial arithmetic"))
    return r.work.prover.decide(Comparison(one, "=", other), given)


def _fix_totals(r: Reading, entries: Sequence[Entry]) -> None:
    """A formula that never mentions a conserved total speaks of the population that the file starts with."""
    used = leaves([r.fixed(entry.printed) for entry in entries], r.chain.definitions)
    totals = r.study.totals if r.state != "any" else ()
    r.at |= {
        p: r.valued.values[p]
        for p in totals
        if p not in used and p not in r.bench.model.parameters and r.valued.values.get(p) == 1
    }


def _side_by_side(r: Reading, entry: Entry, agrees: bool, marked: tuple[Expr, ...] = ()) -> SideBySide:
    derived = r.fixed(entry.derived)
    if derived not in r.chain.given and derived not in _ENDLESS:
        derived = tidy(r.chain, r.chain.body(derived), unfold=not agrees, limit=300)
    bodies = [
        body for name, body in needed([derived], r.chain.definitions).items() if name not in r.chain.given
    ]
    too_long = r.work.is_long(derived) or (agrees and sum(map(size, [derived, *bodies])) > _READABLE)
    return SideBySide(entry.label, entry.printed, None if too_long else derived, agrees, marked)


def _values_at(r: Reading, entry: Entry, point: Point) -> Sentence:
    exact = Exact(r.chain.definitions, complete(r, point))
    sides = [r.fixed(entry.printed), r.fixed(entry.derived)]
    printed, derived = (side if side in _ENDLESS else exact.value(side) for side in sides)
    what = (
        say("At ", entry.label, " the")
        if entry.place[1:]
        else say("For ", entry.label, " the")
        if entry.place
        else say("The")
    )
    which = say() if entry.place else say(" for ", subject(r))
    if printed is None or derived is None:
        return say(what, " two sides differ")
    if (
        isinstance(printed, float)
        and isinstance(derived, float)
        and f"{printed:.4g}" == f"{derived:.4g}"
        and (gap := exact.value(sides[0] - sides[1]))
    ):
        return say(what, " printed formula", which, " is off by ", gap)
    return say(what, " printed formula", which, " gives ", printed, " and the model ", derived)


def _same_threshold(r: Reading, entry: Entry, given: Condition) -> bool:
    """As for the square of R0, or R0 under another split of F and V."""
    printed, derived = r.fixed(entry.printed), r.fixed(entry.derived)
    sides = ((Comparison(printed, side, S.One), ((Comparison(derived, side, S.One),),)) for side in _SIDES)
    return printed not in _ENDLESS and all(
        r.work.prover.quick_proof(claim, both(given, case)) for claim, case in sides
    )


def _refutation(r: Reading, wrong: Sequence[tuple[Entry, Point]], given: Condition) -> Finding:
    steps: list[Step] = []
    comparisons, advice = [], []
    for count, (entry, _) in enumerate(wrong):
        target, repair = r.fixed(entry.derived), None
        if count < _MOST_REPAIRS and not {target, entry.printed} & {*_ENDLESS}:
            repair = smallest_repair(r, entry.printed, target, given, partial(is_same, r, target))
        comparisons.append(_side_by_side(r, entry, False, repair.marked if repair else ()))
        if repair:
            advice.append(
                say(
                    *(
                        ("In " if entry.place[1:] else "For ", entry.label, ", ")
                        if entry.place
                        else ("To mend it, ",)
                    ),
                    repair.advice,
                    ".",
                )
            )
    if advice:
        steps += [
            *advice,
            say("Each repair is confirmed exactly." if advice[1:] else "The repair is confirmed exactly."),
        ]
    more = (
        advice[0]
        if len(wrong) == len(advice) == 1
        else say(f"In all, {len(wrong)} entries differ.")
        if wrong[1:]
        else ""
    )
    if r.part["quantity"] == "R0" and _same_threshold(r, wrong[0][0], given):
        more = say(more, " " if more else "", "It does cross 1 together with ", r.study.r0.name, ".")
    finding = refuted(
        r,
        "counterexample",
        wrong[0][1],
        _values_at(r, *wrong[0]),
        steps[1:] if len(wrong) == len(advice) == 1 else steps,
        more,
    )
    return replace(finding, comparisons=tuple(comparisons))


def _under_other_split(r: Reading, entry: Entry) -> Finding | None:
    """Self-replication may be put in F or in V, and the literature does both."""
    if r.part["quantity"] != "R0" or not any(
        notice.code == "self-replication" for notice in r.study.r0.warnings
    ):
        return None
    own = {flow.rate for flow in r.study.flows.flows if flow.drivers == (flow.target,)}
    gains = edges_of((g.compartment, g.rate) for g in r.study.r0.gains if g.is_new and g.rate not in own)
    other = Study(replace(r.model, new_infections=FrozenDict({x: Add(*rates) for x, rates in gains.items()})))
    if not gains or not is_same(
        r, r.fixed(entry.printed), r.fixed(r.chain.adopt(other.r0.name, other.work.chain))
    ):
        return None
    explanation = (
        "It agrees once self-replication is counted as a transition, which needs its losses to exceed it."
    )
    return verified("identity", say(explanation))


def check_formula(r: Reading) -> Finding:
    entries, when = _entries(r), r.condition("when")
    if r.error:
        raise Unavailable("a simulated value can only be compared with a printed number")
    _fix_totals(r, entries)
    entries, given = _rescaled(r, entries), r.given(when)
    check_possible(r, given)
    decisions = [equal(r, r.fixed(entry.printed), r.fixed(entry.derived), given) for entry in entries]
    pairs = list(zip(entries, decisions, strict=True))
    if wrong := [(entry, d.counterexample) for entry, d in pairs if d.counterexample is not None]:
        finding = _under_other_split(r, entries[0]) or _refutation(r, wrong, given)
    elif open_ := [entry.label for entry, d in pairs if not d.holds]:
        finding = supported(
            "values at which the two differ", obstacle=say("see ", listing(open_)) if entries[0].place else ""
        )
    else:
        finding = verified(
            "identity",
            say(
                f"All {len(entries)} entries agree: " if entries[1:] else "It agrees: ",
                decisions[0].reason,
                ".",
            ),
        )
        shown = [entry for entry in entries if entry.printed != 0][:_MOST_SHOWN]
        finding = replace(finding, comparisons=tuple(_side_by_side(r, entry, True) for entry in shown))
    return finding
