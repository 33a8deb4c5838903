"""The flow diagram says what the equations say, and nothing in it overlaps."""

import pathlib
from itertools import combinations
from random import Random

import numpy as np
import pytest
import sympy
from matplotlib.path import Path

from derivations.library import bundled_papers, load_paper
from reports.document.diagram import flow_diagram
from reports.document.diagram.arrows import arrows_of
from reports.document.diagram.layout import Layered
from symbolic.expressions.tree import unfold
from symbolic.model.build import build_model
from symbolic.study import Study

EXAMPLES = sorted(pathlib.Path(__file__).parents[2].glob("examples/*.toml"))


@pytest.mark.parametrize("source", [*bundled_papers(), *EXAMPLES], ids=lambda s: getattr(s, "stem", s))
def test_the_arrows_add_up_to_the_equations(source):
    model = load_paper(source)
    arrows, per_head = arrows_of(Study(model).flows.flows)
    balance = dict(model.equations)
    for arrow in arrows:
        rate = arrow.rate * (arrow.source if per_head and arrow.source else 1)
        if arrow.target:
            balance[arrow.target] -= rate
        if arrow.source and arrow.stroke == "solid":
            balance[arrow.source] += rate
    rng = Random(1)
    point = {s: sympy.Float(rng.uniform(0.1, 0.9)) for s in (*model.parameters, *model.equations)}
    for left in balance.values():
        assert abs(unfold(left, model.definitions).xreplace(point)) < 1e-12


def test_two_that_meet_make_one():
    model = build_model(equations={"A": "-k*A*B", "B": "-k*A*B", "C": "k*A*B - d*C"})
    arrows, _ = arrows_of(Study(model).flows.flows)
    assert [str(a.source) for a in arrows if str(a.target) == "C" and a.stroke == "solid"] == ["A"]
    assert [str(a.target) for a in arrows if str(a.source) == "B"] == ["None"]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("downward", [False, True])
def test_nothing_overlaps(seed, downward):
    rng = Random(seed)
    count = 2 + seed * 2
    edges = [*{tuple(rng.sample(range(count), 2)) for _ in range(count * 2)}]
    edges += [(None, 0), (None, 0), *((node, None) for node in range(0, count, 2))]
    sizes = [(rng.uniform(6, 60), 9.0) for _ in edges]
    layout = Layered(count, edges).place([(28.0, 22.0)] * count, sizes, downward)
    shapes = [*layout.boxes, *((layout.labels[k], size) for k, size in enumerate(sizes))]
    for (p, s), (q, t) in combinations(shapes, 2):
        assert any(abs(p[i] - q[i]) >= (s[i] + t[i]) / 2 - 0.01 for i in (0, 1))
    for k, (source, target) in enumerate(edges):
        curve = layout.curves[k]
        segments = Path(curve, [Path.MOVETO] + [Path.CURVE4] * (len(curve) - 1)).iter_bezier()
        points = np.concatenate([segment(np.linspace(0, 1, 20)) for segment, _ in segments])
        for middle, size in shapes:
            assert not (abs(points - middle) < np.array(size) / 2 - 0.1).all(axis=1).any()
        for node, end in ((source, curve[0]), (target, curve[-1])):
            if node is not None:
                middle, size = layout.boxes[node]
                assert (abs(np.array(end) - middle) <= np.array(size) / 2 + 0.01).all()


def test_a_model_too_large_to_draw_says_so():
    model = build_model(equations={f"x_{k}": f"x_{(k + 1) % 60} - x_{k}" for k in range(60)})
    figure = flow_diagram(model, Study(model).flows)
    assert figure.pdf is None
    assert "too many" in figure.reason
