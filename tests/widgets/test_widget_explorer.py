"""The move explorer's explanations, against sums done by hand and the reference's own search."""

import itertools

import pytest

import filo2x
from filo2x.widgets import move_explorer
from filo2x.widgets.explorer.explanation import Explainer
from filo2x.widgets.scene import Scene
from filo2x_reference.local_search.arcs import Arcs
from filo2x_reference.local_search.descent import PlainScan
from filo2x_reference.local_search.operators import OPERATORS, Exchange
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution

# A 30 by 40 rectangle on either side of the depot, with the far corners in the wrong routes.
RECTANGLES = filo2x.Instance(
    coordinates=[(0, 0), (30, 0), (30, 40), (-30, 0), (-30, 40)],
    demands=[0, 4, 5, 3, 4],
    capacity=10,
    rounding="round",
)
CROSSED = [[1, 4], [2, 3]]


def test_a_relocation_that_overloads_is_explained_and_cannot_be_applied():
    explorer = move_explorer(RECTANGLES, CROSSED, i=2, j=4)
    shown = explorer.explanation
    assert shown.added == ((0, 3, 30), (1, 2, 40), (2, 4, 60))
    assert shown.removed == ((0, 2, 50), (1, 4, 72), (2, 3, 72))
    assert (shown.delta, shown.after, shown.loads_after) == (-64, [[1, 2, 4], [3]], (13, 3))
    with pytest.raises(filo2x.InputError, match="carry 13, over the capacity of 10"):
        explorer.apply()
    assert explorer.routes == CROSSED


def test_a_chain_mends_the_overload_of_its_first_relocation():
    points = [(0, 0), (100, 0), (110, 0), (0, 100), (0, 110)]
    instance = RECTANGLES.replace(coordinates=points, demands=[0, 1, 1, 1, 1], capacity=2)
    shown = move_explorer(instance, [[1, 3], [2], [4]]).select(2, 1, "ejection chain")
    assert [(node.relocations, node.delta, node.excess) for node in shown.tree] == [
        (((2, 1),), 20 - 220, 1),
        (((2, 1), (3, 4)), 20 - 220 - 141, 0),
    ]
    assert (shown.after, shown.delta, shown.refusal) == ([[2, 1], [3, 4]], -341, None)
    cut_short = move_explorer(instance, [[1, 3], [2], [4]], chain_nodes=1)
    assert "No chain mends that within 1 node." in cut_short.select(2, 1, "ejection chain").refusal


def test_apply_and_undo_change_the_cost_by_the_delta():
    explorer = move_explorer(RECTANGLES, CROSSED, operator="split")
    shown = explorer.explanation
    explorer.apply()
    assert (explorer.cost, shown.delta, shown.refusal) == (240, 240 - 304, None)
    explorer.undo()
    assert (explorer.routes, explorer.explanation) == (CROSSED, shown)
    with pytest.raises(filo2x.InputError, match="no move has been applied"):
        explorer.undo()


@pytest.mark.parametrize(
    ("i", "j", "operator", "reason"),
    [
        (1, 1, "tails", "two different ends"),
        (1, 4, "tails", "different routes"),
        (1, 2, "2-opt", "within one route"),
        (1, 3, "exchange 2,0", "2 customers that end at 1"),
        (1, 2, "exchange 1,1", "1 customer just before 2"),
        (4, 3, "reversed exchange 2,1", "1 customer just after 3"),
        (1, 4, "exchange 1,0", "touch or overlap"),
        (1, 4, "2-opt", "save nothing"),
        (1, 4, "ejection chain", "starts with a relocation that improves"),
    ],
)
def test_each_refusal_has_its_reason(i, j, operator, reason):
    assert reason in move_explorer(RECTANGLES, CROSSED).select(i, j, operator).refusal


def test_every_delta_is_its_sum_of_arcs_and_the_change_in_cost():
    instance = filo2x.generate(8, seed=3, demands="unit").replace(capacity=5, rounding="exact")
    scene = Scene(instance, [[3, 1, 7, 5], [2, 8, 4, 6]], 8)
    explainer, moves = Explainer(scene, scene.search({}), scene.routes), set()
    for i, j in itertools.product(range(1, 9), range(9)):
        for shown in [explainer.chain(i, j), *(explainer.move(o, i, j) for o in OPERATORS)]:
            if shown.delta is not None:
                moves.add(shown.operator)
                arcs = sum(c for *_, c in shown.added) - sum(c for *_, c in shown.removed)
                change = instance.cost(shown.after) - instance.cost(shown.before)
                assert (arcs, change) == pytest.approx((shown.delta, shown.delta), abs=1e-4)
                assert shown.fits == all(len(route) <= 5 for route in shown.after)
    assert len(moves) == 23


def test_the_suggestion_is_the_move_that_local_search_would_make(small):
    routes = [[i, i + 1] for i in range(1, 31, 2)]
    search = Search(small.problem())
    solution = Solution(search, routes)
    solution.cache.touch(search.customers)
    explorer = move_explorer(small, routes)
    for operator in OPERATORS[:4]:
        arc, move = PlainScan(solution, Arcs(search, 0.25), operator).best()
        shown = explorer.suggest(operator.name)
        assert ((shown.i, shown.j), shown.delta) == (arc, move.delta)


def test_an_operator_of_ones_own_can_be_explored(small):
    routes = [[1, 2, 3, 4], *([i] for i in range(5, 31))]
    explorer = move_explorer(small.replace(capacity=999), routes)
    assert explorer.select(4, 9, Exchange(4, 0)).after == [[1, 2, 3, 4, 9]]
    with pytest.raises(filo2x.InputError, match="the operators are exchange 1,0; "):
        explorer.select(4, 9, "3-opt")
