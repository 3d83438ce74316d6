"""The pseudocode that the stepper lights up.

Algorithms 1 to 3 keep the line numbers of "Asynchronous Cooperative Optimization of a Capacitated
Vehicle Routing Problem Solution", section 3, and say what the reference does at each. The paper has
no listing for savings or local search, so those numbers are ours.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Line:
    number: int
    indent: int
    text: str
    runs: bool
    """Whether the stepper can stop here. Headings, "else" and "end" have no code."""


@dataclass(frozen=True)
class Listing:
    title: str
    lines: tuple[Line, ...]

    def line(self, number: int) -> Line:
        if not 1 <= number <= len(self.lines):
            raise ValueError(f"{self.title} has lines 1 to {len(self.lines)}, not {number}")
        return self.lines[number - 1]

    def render(self, current: int | None = None) -> str:
        """The listing as text, with an arrow at the current line."""
        rows = [
            f"{'▶' if line.number == current else ' '} {line.number:2}  "
            f"{'  ' * line.indent}{line.text}"
            for line in self.lines
        ]
        return "\n".join([self.title, *rows])


def _listing(title: str, table: str) -> Listing:
    """A row is a number, a star if the line has code, a bar, and the text."""
    lines = []
    for row in table.strip().splitlines():
        margin, text = row.split("| ", 1)
        indent = (len(text) - len(text.lstrip())) // 2
        lines.append(Line(int(margin.replace("*", "")), indent, text.strip(), "*" in margin))
    return Listing(title, tuple(lines))


_FILO2 = """
 1  | procedure FILO2(instance, seed)
 2  |   every random stream derives from the seed
 3 *|   S ← a first solution, by savings
 4 *|   k ← the vehicles that first-fit packing of the demands needs
 5 *|   if S has more than k routes, S ← route minimisation of S
 6 *|   S ← core optimisation of S
 7 *|   return S
 8  | end
"""

_ROUTEMIN = """
 1  | procedure route minimisation(S*, k)
 2 *|   S ← S*, with nobody in the waiting list L
 3 *|   for n = 0, 1, ..., Δ_RM − 1
 4 *|     pick a random customer's route, and the route nearest to that customer
 5 *|     take their customers out of S
 6 *|     add those customers to L
 7 *|     start an empty list L̄ of customers left out
 8 *|     for each customer i of L, shuffled or by decreasing demand
 9 *|       p ← the cheapest place for i in a neighbour's route that has room
10 *|       if there is such a place
11 *|         put i at p
12  |       else
13 *|         if S has fewer than k routes, or a draw from (0, 1] exceeds P
14 *|           open a route for i
15  |         else
16 *|           add i to L̄
17  |         end
18  |       end
19  |     end
20 *|     L ← L̄
21 *|     improve S by the first tier of local search
22 *|     if L is empty and S beats S*, on cost and then on the number of routes
23 *|       S* ← S
24 *|       if S* has at most k routes, leave the loop
25  |     end
26 *|     P ← 0.01^(n / Δ_RM), worked out as iteration n begins
27 *|     if S costs more than S*, go back to S* and empty L
28  |   end
29 *|   return S*
30  | end
"""

_COREOPT = """
 1  | procedure core optimisation(S*)
 2 *|   S ← S*, and the temperature T ← T_0
 3 *|   every customer's ruin size ω ← ω_base
 4 *|   every vertex's share of active arcs γ ← γ_base
 5 *|   repeat Δ_CO times
 6 *|     S′ ← S, with an empty cache
 7 *|     ruin S′ around a random seed customer, and recreate it
 8 *|     improve S′ by local search around the cache
 9 *|     if S′ costs less than S*
10 *|       S* ← S′
11 *|       γ ← γ_base for the customers in the cache
12  |     else
13 *|       raise γ for those in the cache that have failed often enough
14  |     end
15 *|     adjust ω in the ruined area, by how S′ compares with S
16 *|     S ← S′ if cost(S′) − cost(S) < −T ln U, for U drawn from (0, 1]
17 *|     lower T
18  |   end
19 *|   return S*
20  | end
"""

_SAVINGS = """
 1  | procedure savings(instance)
 2 *|   give each customer a route of its own
 3 *|   for each i and each j near it, the saving is c(i,0) + c(0,j) − c(i,j)
 4 *|   for each pair (i, j), from the largest saving down
 5 *|     skip it unless i ends a route, j starts another, and the saving is not negative
 6 *|     if one vehicle can carry both routes
 7 *|       drive from i straight on to j
 8  |     end
 9  |   end
10 *|   return the routes
11  | end
"""

_LOCAL_SEARCH = """
 1  | procedure local search(S)
 2 *|   tier 1: for each operator, in a random order
 3 *|     make its best move around the cache, until none improves S
 4  |   end
 5 *|   tier 2: apply ejection chains, and if one improved S, go back to tier 1
 6  | end
"""

LISTINGS: Mapping[str, Listing] = MappingProxyType(
    {
        "filo2": _listing("Algorithm 1: FILO2", _FILO2),
        "routemin": _listing("Algorithm 2: route minimisation", _ROUTEMIN),
        "coreopt": _listing("Algorithm 3: core optimisation", _COREOPT),
        "savings": _listing("Savings", _SAVINGS),
        "local_search": _listing("Local search", _LOCAL_SEARCH),
    }
)
