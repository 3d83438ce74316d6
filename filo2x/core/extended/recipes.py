"""The extended searches, from their parts."""

from dataclasses import replace

from filo2x.core.algorithm import COMMON_ENTRIES, PAPER
from filo2x.core.extended import iteration
from filo2x.core.extended.iteration import Repairer
from filo2x.core.extended.ledger import open_books
from filo2x.core.extended.neighbors import fill_sparse_rows, sparse_lists
from filo2x.core.extended.savings import construct_in_two_rounds, list_starts
from filo2x.core.extended.start import cut_routes, minimize_if_needed, savings_within_length
from filo2x.core.legacy.solver import Shaker, generate, process, propose
from filo2x.core.recipe import Kind, Recipe
from filo2x.core.stages import Stages
from filo2x_reference.model.parameters import Parameters

FIRST = replace(
    PAPER,
    lists=sparse_lists,
    construct=construct_in_two_rounds,
    kind=Kind(Stages(Shaker, Shaker, propose, generate, process)),
    entries=(*COMMON_ENTRIES, fill_sparse_rows, list_starts),
)
"""The search of filo2x 0.1. Its steps never change, so that its recordings can be audited."""

STRONGEST = Recipe(
    lists=sparse_lists,
    construct=savings_within_length,
    routemin=minimize_if_needed,
    kind=Kind(Stages(Repairer, Repairer, iteration.propose, iteration.generate, iteration.process)),
    entries=(*FIRST.entries, cut_routes, open_books),
    reads_arcs=False,
)

RECIPES = (PAPER, FIRST, STRONGEST)


def recipe_for(parameters: Parameters) -> Recipe:
    # A backend written for filo2x 0.2 passes on the search's old name. A copy has the true one.
    return {"paper": PAPER, "shakes": FIRST, "extended": STRONGEST}[replace(parameters).search]
