"""The search ``extended``: the paper's schema, with another start and another kind of iteration."""

from dataclasses import replace

from ..recipe import RECIPE as PAPER
from .iteration import RepairingState, broken_route
from .limits import vehicles_to_aim_for
from .neighbors import sparse_lists
from .start import minimize_if_needed, savings_within_limits

RECIPE = replace(
    PAPER,
    lists=sparse_lists,
    construct=savings_within_limits,
    most_routes=vehicles_to_aim_for,
    minimize_routes=minimize_if_needed,
    state=RepairingState,
    infeasible_route=broken_route,
)
