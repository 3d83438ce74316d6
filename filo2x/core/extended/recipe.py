"""The search ``extended``."""

from filo2x.core.algorithm import COMMON_ENTRIES
from filo2x.core.extended.iteration import Repairer, generate, process, propose
from filo2x.core.extended.ledger import open_books
from filo2x.core.extended.neighbors import fill_sparse_rows, sparse_lists
from filo2x.core.extended.savings import list_starts
from filo2x.core.extended.start import cut_routes, minimize_if_needed, savings_within_limits
from filo2x.core.recipe import Kind, Recipe
from filo2x.core.stages import Stages

EXTENDED = Recipe(
    lists=sparse_lists,
    construct=savings_within_limits,
    routemin=minimize_if_needed,
    kind=Kind(Stages(Repairer, Repairer, propose, generate, process)),
    entries=(*COMMON_ENTRIES, fill_sparse_rows, list_starts, cut_routes, open_books),
    reads_arcs=False,
)
