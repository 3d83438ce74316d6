"""An explanation as the move explorer's data."""

from filo2x.display.loads import amount, load_of
from filo2x.display.markup import counted, number
from filo2x.widgets.assets import Data
from filo2x.widgets.explorer.explanation import CHAIN, Explainer, Explanation, PricedEdge
from filo2x.widgets.stepping.frames import relocations
from filo2x_reference.local_search import operators
from filo2x_reference.local_search.moves import Reversal, Swap
from filo2x_reference.local_search.operators import Exchange, Operator

_MEANINGS = {
    operators.TAILS.name: "i goes on to j, and the two routes trade their tails.",
    operators.SPLIT.name: "i goes on to j and back along j's head, and the two tails join.",
    operators.TWO_OPT.name: "the path between i and j turns round, so that they meet.",
    CHAIN: "i moves to just before j. If that overloads j's route, someone else moves on from it.",
}


def _meaning(name: str, operator: Operator | None) -> str:
    if not isinstance(operator, Exchange):
        return _MEANINGS.get(name, "your own operator.")
    a = "i" if operator.n == 1 else f"the string of {operator.n} that ends at i"
    side = "after" if operator.reverse_a else "before"
    if operator.m == 0:
        return f"{a} moves to just {side} j{', reversed' if operator.reverse_a else ''}."
    turned = ", and is reversed" if operator.reverse_a else ""
    if operator.reverse_b:
        turned = ", both reversed"
    return f"{a} trades places with the {counted(operator.m, 'customer')} just {side} j{turned}."


def _status(shown: Explanation) -> str:
    if shown.delta is None:
        return "none"
    return "overloads" if not shown.fits else "worse" if shown.refusal else "improves"


def _signed(delta: float | None) -> str | None:
    return None if delta is None else number(delta, sign=True)


def _terms(edges: tuple[PricedEdge, ...]) -> list[Data]:
    return [{"edge": [a, b], "cost": number(cost)} for a, b, cost in edges]


def _marks(explainer: Explainer, operator: Operator | None, shown: Explanation) -> Data:
    """The customers that move: strings A and B of a swap, or else all of them as A."""
    solution = explainer.solution
    move = operator.move(solution, shown.i, shown.j) if operator and shown.before else None
    if isinstance(move, Swap):
        return {"a": move.a.customers(solution), "b": move.b.customers(solution)}
    return {"a": move.moved(solution)} if isinstance(move, Reversal) else {}


def _tree(explainer: Explainer, shown: Explanation) -> list[Data]:
    index = {node.relocations: at for at, node in enumerate(shown.tree)}
    return [
        {
            "parent": index.get(node.relocations[:-1]),
            "move": relocations(node.relocations[-1:]),
            "delta": explainer.scene.cost(node.delta, sign=True),
            "excess": amount(explainer.scene.instance, node.excess) if node.excess > 0 else None,
        }
        for node in shown.tree
    ]


def view(
    explainer: Explainer, choices: dict[str, Operator | None], shown: Explanation, node: int | None
) -> Data:
    """``choices`` has the operators by name, with None for the ejection chain."""
    i, j, operator = shown.i, shown.j, choices[shown.operator]
    everyone = [
        explainer.chain(i, j) if each is None else explainer.move(each, i, j)
        for each in choices.values()
    ]
    instance, marks = explainer.scene.instance, _marks(explainer, operator, shown)
    arrows: tuple[tuple[int, int], ...] = ()
    if shown.tree:
        node = (len(shown.tree) - 1) * shown.fits if node is None else node
        arrows = shown.tree[node].relocations
        marks = {"a": [customer for customer, _ in arrows]}
    return {
        "operator": shown.operator,
        "meaning": _meaning(shown.operator, operator),
        "i": i,
        "j": j,
        "active": (i, j) in explainer.arcs.around(explainer.solution, {i}),
        "operators": [
            {"name": each.operator, "delta": each.delta, "status": _status(each)}
            for each in everyone
        ],
        "routes": explainer.routes,
        "cost": explainer.scene.cost(explainer.solution.cost),
        "status": _status(shown),
        "delta": _signed(shown.delta),
        "refusal": shown.refusal,
        "added": _terms(shown.added),
        "removed": _terms(shown.removed),
        "before": [(route, load_of(instance, route)) for route in shown.before],
        "after": [(route, load_of(instance, route)) for route in shown.after],
        "marks": marks,
        "arrows": arrows,
        "tree": _tree(explainer, shown),
        "node": node,
    }
