"""What stands in for the paper's parts at their seams. A stand-in takes the same arguments."""

from ..algorithm import starting_solution
from ..construction.savings import ranked_pairs, savings
from ..coreopt import State, draw_seed
from ..legacy.shakes import draw_cheapest_shake
from ..model.neighbors import nearest_lists
from ..model.parameters import Parameters
from ..routemin import minimize_routes
from ..solver import overloaded_route
from .iteration import RepairingState, broken_route
from .neighbors import sparse_lists
from .savings import pairs_in_two_rounds
from .start import minimize_if_needed, savings_within_length, slanted_pairs, start_within_length

FIRST: list[tuple[object, object]] = [
    (nearest_lists, sparse_lists),
    (ranked_pairs, pairs_in_two_rounds),
    (draw_seed, draw_cheapest_shake),
]
"""The search of filo2x 0.1. Its steps never change, so that its recordings can be audited."""

STRONGEST: list[tuple[object, object]] = [
    (nearest_lists, sparse_lists),
    (ranked_pairs, slanted_pairs),
    (savings, savings_within_length),
    (minimize_routes, minimize_if_needed),
    (starting_solution, start_within_length),
    (State, RepairingState),
    (overloaded_route, broken_route),
]


def replacement(parameters: Parameters, part: object) -> object:
    for papers, ours in STRONGEST if parameters.search == "extended" else FIRST:
        if part is papers:
            return ours
    return part
