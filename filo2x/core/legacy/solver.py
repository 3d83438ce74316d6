"""The paper's solver, but for line 7, where it keeps the cheapest of several shakes."""

from filo2x.core import solver as papers
from filo2x.core.assembly.search import Search
from filo2x.core.legacy.shakes import Shakes, shake
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.changes import Header
from filo2x.core.solver import Solver, draw_seed, ruin_size, search_shaken, summarize


class Shaker(Struct):
    solver: Solver
    shakes: Shakes

    def __init__(self, search: Search, solver: Solver) -> None:
        self.solver = solver.equipped(search)
        self.shakes = Shakes(solver.bench.recreate, search.parameters.shakes or 1)


@kernel
def propose(shaker: Shaker, ticket: int) -> None:
    solver = shaker.solver
    seed = draw_seed(solver, ticket)
    shake(shaker.shakes, seed, ruin_size(solver, seed), solver.bench.rng)
    search_shaken(solver, seed)


@kernel
def generate(shaker: Shaker, ticket: int) -> None:
    propose(shaker, ticket)
    summarize(shaker.solver, ticket)


@inline
def process(shaker: Shaker, header: Header, words: Buffer[I32], start: int) -> None:
    papers.process(shaker.solver, header, words, start)
