"""A solved variant's functions, as parts of the solver. They keep the student's own rules."""

import re
from collections.abc import Callable
from pathlib import Path

from filo2x.grading.project.written import PartError, Written
from filo2x.system.text import read_text
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution

MOVES = ("shuffle", "trade", "cross", "fold")
Picture = list[list[str]]
"""Routes as the brief draws them: a small letter is a customer, and a capital a stretch."""


def joined_routes(work: Written, search: Search) -> Routes:
    """Savings, on the student's ``saving``, ``pairs`` and ``join``."""
    table = [[0] * search.size for _ in range(search.size)]
    for i in search.customers:
        for j in search.customers:
            table[i][j] = 0 if i == j else work.run("saving", search, i, j)
    route_of = {i: [i] for i in search.customers}
    for i, j in work.run("pairs", search, table):
        if route_of[i] is not route_of[j]:
            route = work.run("join", search, list(route_of[i]), list(route_of[j]), i, j)
            route_of.update(dict.fromkeys(route or (), route))
    return [route for i, route in route_of.items() if route[0] == i]


def pictures_of(move: str, submission: Path) -> tuple[Picture, Picture]:
    """Before and after. Only the brief has them, since the student does not have the key."""
    brief = submission.with_name("README.md")
    text = read_text(brief) if brief.is_file() else ""
    found = re.search(rf"`{move}_delta\(.*\s+\| Before.*\s+\|-.*\s+\| (`.*`) \| (`.*`) \|", text)
    if found is None:
        raise PartError(move, "keep your handout's README.md beside it, for the moves' pictures")
    before, after = (
        [route.split() for route in re.findall("`(.*?)`", cell)] for cell in found.groups()
    )
    return before, after


def _matched(row: list[str], route: list[int], ends: dict[str, int]) -> dict[str, list[int]] | None:
    """What each letter stands for, if the route has all the customers that the row needs."""
    parts, at = {}, 0
    for number, letter in enumerate(row):
        stop = at + 1 if letter.islower() else len(route)
        ahead = next((end for end in row[number:] if end in ends), None)
        if letter.isupper() and ahead:
            stop = route.index(ends[ahead]) - (row.index(ahead) - number - 1)
        if not at + (letter == "M") <= stop <= len(route):
            return None
        parts[letter], at = route[at:stop], stop
    return parts


def operator_of(work: Written) -> Callable[[Solution, int, int], Routes | None]:
    """A plug-in that makes the brief's move wherever the student finds it cheaper, and fitting."""
    before, after = pictures_of(work.part, work.path)

    def move(solution: Solution, i: int, j: int) -> Routes | None:
        if not solution.is_served(j):
            return None
        routes = dict.fromkeys(solution.route_of[end] for end in (i, j))
        old, parts = [solution.customers(route) for route in routes], dict[str, list[int]]()
        if len(old) != len(before):
            return None
        for row, route in zip(before, old, strict=True):
            if (found := _matched(row, route, {"i": i, "j": j})) is None:
                return None
            parts |= found | {f"{letter}′": part[::-1] for letter, part in found.items()}
        new = [[customer for letter in row for customer in parts[letter]] for row in after]
        search = solution.search
        delta = search.costs.of_routes(new) - search.costs.of_routes(old)
        fits = all(sum(search.demands[c] for c in route) <= search.capacity for route in new)
        for name, right in {"delta": delta, "fits": fits}.items():
            if name == "delta" or len(old) == 2:
                call = f"{work.part}_{name}"
                if (got := work.run(call, solution, i, j)) != right:
                    cause = f"{call} gives {got!r:.60} for ({i}, {j}) on {old}, and not {right}"
                    raise PartError(work.part, cause)
        return new if fits and delta < 0 else None

    move.__name__ = move.__qualname__ = work.part
    return move
