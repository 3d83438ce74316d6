"""The search ``extended``. A problem gets kernels without the limits that it does not have."""

from dataclasses import replace

from filo2x.core.algorithm import COMMON_ENTRIES
from filo2x.core.extended.fleet import run_removal
from filo2x.core.extended.iteration import Repairer, generate, process, propose
from filo2x.core.extended.ledger import open_books, open_plain_books
from filo2x.core.extended.neighbors import fill_sparse_rows, sparse_lists
from filo2x.core.extended.savings import list_starts
from filo2x.core.extended.start import cut_routes, minimize_if_needed, savings_within_limits
from filo2x.core.extended.windows import rank_by_windows, rank_rows
from filo2x.core.machine.jit import specialized
from filo2x.core.recipe import Kind, Recipe
from filo2x.core.stages import Stages
from filo2x_reference.extended.fleet import may_remove_routes
from filo2x_reference.extended.limits import goes_beyond_capacity
from filo2x_reference.model.problem import Problem

_STAGES = Stages(Repairer, Repairer, propose, generate, process)
_KIND = Kind(_STAGES)
_ENTRIES = (*COMMON_ENTRIES, fill_sparse_rows, list_starts)


def _kind_with(variant: str, **constants: bool) -> Kind:
    stages = replace(
        _STAGES,
        generate=specialized(generate, **constants),
        process=specialized(process, **constants),
        variant=variant,
    )
    return _KIND.running(stages)


EXTENDED = Recipe(
    lists=sparse_lists,
    construct=savings_within_limits,
    routemin=minimize_if_needed,
    kind=_kind_with("_plain", WITH_LIMITS=False, WITH_WINDOWS=False),
    entries=(*_ENTRIES, open_plain_books),
    preprocess=lambda search: None,
)
LIMITED = replace(
    EXTENDED,
    kind=_kind_with("_limited", WITH_WINDOWS=False),
    entries=(*_ENTRIES, open_books, cut_routes),
)
TIMED = replace(
    LIMITED, kind=_KIND, entries=(*LIMITED.entries, rank_rows), preprocess=rank_by_windows
)


def extended_for(problem: Problem) -> Recipe:
    recipe = LIMITED if goes_beyond_capacity(problem) else EXTENDED
    if len(problem.windows) > 0:
        recipe = TIMED
    if may_remove_routes(problem):
        recipe = replace(recipe, entries=(*recipe.entries, run_removal))
    return recipe
