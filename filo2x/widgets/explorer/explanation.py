"""What one move would do, found by letting the reference make it on a copy of the solution."""

import copy
from dataclasses import dataclass, field, replace

from filo2x.display.breaches import new_breaches
from filo2x.display.loads import load_of
from filo2x.display.markup import counted, number
from filo2x.model.instance import loads_of
from filo2x.stepping.edges import Edge, edge_difference
from filo2x.widgets.scene import Scene
from filo2x_reference.local_search import operators
from filo2x_reference.local_search.arcs import Arcs
from filo2x_reference.local_search.ejection_chain import Chain, complete, relocate
from filo2x_reference.local_search.operators import RELOCATE, Exchange, Operator
from filo2x_reference.model.problem import DEPOT, Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.model.trace import ChainExtended, Event

CHAIN = "ejection chain"
PricedEdge = tuple[int, int, int | float]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """One operator on one arc. Costs and loads are in the instance's units."""

    operator: str
    i: int
    j: int
    delta: int | float | None = None
    """As the search works it out. None if the operator has no move on this arc."""
    added: tuple[PricedEdge, ...] = ()
    removed: tuple[PricedEdge, ...] = ()
    before: Routes = field(default_factory=list)
    """The routes that the move would alter."""
    after: Routes = field(default_factory=list)
    loads_before: tuple[int | float, ...] = ()
    loads_after: tuple[int | float, ...] = ()
    fits: bool = False
    refusal: str | None = None
    """Why the search would not make the move, if it would not."""
    tree: tuple[ChainExtended, ...] = field(default=(), repr=False)
    """An ejection chain's nodes, in the order of their making and in the search's units."""


class Explainer:
    """Explains moves on one solution, which stays as it is."""

    def __init__(self, scene: Scene, search: Search, routes: Routes) -> None:
        self.scene, self.search, self.routes = scene, search, routes
        self.solution = Solution(search, routes)
        self.arcs = Arcs(search, search.parameters.gamma_base)

    def move(self, operator: Operator, i: int, j: int) -> Explanation:
        trial = Solution(self.search, self.routes)
        move = None if i == j else operator.move(trial, i, j)
        if move is None:
            why = _why_none(self.solution, operator, i, j)
            return Explanation(operator=operator.name, i=i, j=j, refusal=why)
        move.apply(trial)
        return self._outcome(operator.name, i, j, move.delta, trial)

    def chain(self, i: int, j: int, node: int | None = None) -> Explanation:
        """The chain that starts by putting i before j, as far as a node of its tree.

        By default that is the node where the search succeeds, or else the root.
        """
        start = self.move(RELOCATE, i, j)
        if start.delta is None or start.delta >= 0:
            why = f"A chain starts with a relocation that improves. {start.refusal}"
            return replace(start, operator=CHAIN, refusal=why)
        tree = self.tree(i, j)
        succeeded = tree[-1].excess <= 0
        shown = tree[-succeeded if node is None else node]
        trial = Solution(self.search, self.routes)
        relocate(trial, list(shown.relocations))
        found = replace(self._outcome(CHAIN, i, j, shown.delta, trial), tree=tree)
        if succeeded:
            return found
        full = len(tree) == self.search.parameters.chain_nodes
        why = f"within {counted(len(tree), 'node')}" if full else "and still improves"
        return replace(found, refusal=f"{found.refusal} No chain mends that {why}.")

    def tree(self, i: int, j: int) -> tuple[ChainExtended, ...]:
        heard: list[Event] = []
        search = copy.copy(self.search)
        search.trace = heard.append
        solution = Solution(search, self.routes)
        complete(solution, self.arcs, Chain().extended(solution, i, j))
        return tuple(event for event in heard if isinstance(event, ChainExtended))

    def best_arc(self, operator: Operator | None) -> Edge:
        """The active arc with most to show: of the best move that fits, or of the largest tree."""
        ranked: list[tuple[tuple[bool, bool, int], Edge]] = []
        for i, j in self.arcs.around(self.solution, set(self.search.customers)):
            move = (operator or RELOCATE).move(self.solution, i, j)
            if move is None:
                continue
            fits = move.fits(self.solution)
            rank = (move.delta == 0, not fits, move.delta)
            if operator is None:
                tree = self.tree(i, j) if move.delta < 0 else ()
                rank = (len(tree) < 2, not tree or tree[-1].excess > 0, -len(tree))
            ranked.append((rank, (i, j)))
        return min(ranked)[1] if ranked else (1, DEPOT)

    def _outcome(self, name: str, i: int, j: int, delta: int, trial: Solution) -> Explanation:
        search, unscaled, routes = self.search, self.scene.unscaled, trial.routes()
        before = [route for route in self.routes if route not in routes]
        after = [route for route in routes if route not in self.routes]
        added, removed = (
            tuple((a, b, unscaled(search.costs.between(a, b))) for a, b in edges)
            for edges in edge_difference(before, after)
        )
        instance, refusal = self.scene.instance, None
        old, new = (
            tuple(loads_of(instance).in_user_units(load_of(instance, route)) for route in group)
            for group in (before, after)
        )
        broken = [each.sentence for each in new_breaches(instance, before, after).values()]
        if broken:
            refusal = f"{broken[0][0].upper()}{broken[0][1:]}."
        elif delta > 0:
            refusal = f"It would add {number(unscaled(delta))} to the cost."
        elif delta == 0:
            refusal = "It would save nothing."
        return Explanation(
            operator=name,
            i=i,
            j=j,
            delta=unscaled(delta),
            added=added,
            removed=removed,
            before=before,
            after=after,
            loads_before=old,
            loads_after=new,
            fits=not broken,
            refusal=refusal,
        )


def _why_none(solution: Solution, operator: Operator, i: int, j: int) -> str:
    """The operator has said that there is no move. This only puts the reason into words."""
    if i == j:
        return "An arc needs two different ends."
    own = solution.route_of[i]
    other = own if j == DEPOT else solution.route_of[j]
    if operator in (operators.TAILS, operators.SPLIT):
        return "It needs two customers in different routes."
    if operator is operators.TWO_OPT:
        return f"It works within one route, and {i} and {j} are in different routes."
    if not isinstance(operator, Exchange):
        return "The operator has no move on this arc."
    if operators.string_before(solution, own, solution.after[i], operator.n) is None:
        return f"It needs {operator.n} customers that end at {i}, who comes too early in its route."
    string = operators.string_after if operator.reverse_a else operators.string_before
    if string(solution, other, j, operator.m) is None:
        place = f"just {'after' if operator.reverse_a else 'before'} {j or 'the depot'}"
        return f"It needs {counted(operator.m, 'customer')} {place}, and the route has too few."
    return "Its two places are in one route, and they touch or overlap."
