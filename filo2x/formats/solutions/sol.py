"""Solutions in CVRPLIB's format: ``Route #1: 5 3 9`` for each route, and ``Cost 27591``."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from filo2x.errors import InputError, excerpt
from filo2x.model.checking import without_depot
from filo2x.system.files import FilePath, write_bytes
from filo2x.system.text import read_text
from filo2x_reference.model.problem import Routes

_ROUTE = re.compile(r"route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE)
_COST = re.compile(r"cost\b\s*:?\s*(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?\d{1,30}(\.\d{0,30})?(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)
_CUSTOMER = re.compile(r"-?\d{1,18}", re.ASCII)
_DAMAGED_ROUTE = re.compile(r"route\s*#?\s*\d|-?\d+(\s+-?\d+)*$", re.IGNORECASE)


@dataclass(frozen=True)
class SolutionFile:
    routes: Routes
    cost: Decimal | None
    """As stated, with as many decimals as were written."""
    gone: dict[str, int] = field(default_factory=dict)
    """The ids that the instance does not have, as messages show them, with their route's index."""
    is_by_id: bool = False

    def agrees_with(self, cost: float) -> bool:
        """Whether the stated cost, if there is one, is this cost cut or rounded to its decimals."""
        if self.cost is None:
            return True
        if isinstance(cost, int):
            return self.cost == cost
        last_place = 10.0 ** min(int(self.cost.as_tuple().exponent), -1)
        # In floating point, 827.3 - 827.2 is a little less than 0.1.
        return abs(float(self.cost) - cost) < max(last_place * (1 - 1e-7), 1e-9 * cost)


def read_solution(path: FilePath) -> SolutionFile:
    return parse_solution(read_text(path), path)


def parse_solution(content: str, path: FilePath) -> SolutionFile:
    """Other lines, such as a header with authors and a date, are skipped."""
    routes, cost = [], None
    for line, text in enumerate(map(str.strip, content.split("\n")), 1):
        if match := _ROUTE.match(text):
            words = match[1].split()
            for word in words:
                if not _CUSTOMER.fullmatch(word):
                    raise InputError(f"{excerpt(word)} is not a customer's number", path, line)
            routes.append([int(word) for word in words])
        elif match := _COST.match(text):
            if not _NUMBER.fullmatch(match[1]):
                raise InputError(f"the cost {excerpt(match[1])} is not a number", path, line)
            cost = Decimal(match[1])
        elif _DAMAGED_ROUTE.match(text):
            raise InputError("a route must be one line, such as 'Route #1: 5 3 9'", path, line)
    if not routes and cost is None:
        raise InputError("it is not a solution: no line reads like 'Route #1: 5 3 9'", path)
    return SolutionFile(without_depot(routes), cost)


def format_cost(cost: float) -> str:
    return str(cost) if isinstance(cost, int) else f"{cost:.12g}"


def write_solution(path: FilePath, routes: Sequence[Sequence[int]], cost: float) -> None:
    lines = [f"Route #{n}: {' '.join(map(str, route))}\n" for n, route in enumerate(routes, 1)]
    if cost < math.inf:  # it is not, over a missing arc
        lines.append(f"Cost {format_cost(cost)}\n")
    write_bytes(path, "".join(lines).encode())
