"""An instance as one search takes it, or the reason why that search cannot."""

import copy
import math
import warnings
from typing import Any

import numpy as np

from filo2x.errors import InputError, SolverWarning, label
from filo2x.model.arrays import shown
from filo2x.model.checking import in_brief, place
from filo2x.model.instance import Instance, distances_of, fewest_routes, times_in_costs
from filo2x.model.limits import FirmFleet
from filo2x.model.matrices import differs_by_direction, stand_in
from filo2x.model.paths import cut_off
from filo2x.model.reach import require_reach
from filo2x.model.vertices import is_too_coarse

SEARCH_TITLES = {
    "paper": "the paper's search",
    "shakes": "the shakes search",
    "extended": "the extended search",
}


def require_fit(instance: Instance, search: str) -> None:
    """Only the extended search knows more than the plain problem."""
    if search != "extended" and (traits := "; and ".join(beyond_plain(instance))):
        cause = f"{SEARCH_TITLES[search]} solves only the plain problem, and this has {traits}"
        raise InputError(f"{cause}. The extended search, the default of solve, takes it as it is")


def with_a_search(instance: Instance, parameters: dict[str, Any]) -> dict[str, Any]:
    """The teaching tools run the paper's search unless told, or unless it cannot take this."""
    is_chosen = not parameters.keys().isdisjoint(("search", "shakes"))
    return (
        parameters
        if is_chosen or not beyond_plain(instance)
        else parameters | {"search": "extended"}
    )


def fitted(instance: Instance, search: str) -> Instance:
    """The other searches take a stand-in for a cost, and any number of routes."""
    require_fit(instance, search)
    is_extended = search == "extended"
    ignores = not is_extended and instance.vehicles is not None
    avoids = is_extended and instance.distances is not None and bool(stand_in(instance.distances))
    if (ignores, avoids) != (instance._ignores_fleet, instance._avoids_stand_ins):
        instance = copy.copy(instance)
        instance._ignores_fleet, instance._avoids_stand_ins = ignores, avoids
        instance._measure()
    return instance


def beyond_plain(instance: Instance) -> list[str]:
    traits, matrix, ids = [], instance.distances, instance.ids
    if isinstance(instance.vehicles, FirmFleet):
        traits.append("a limit on the fleet (--vehicles)")
    if instance.fewest_vehicles:
        traits.append("the aim of the fewest vehicles (--fewest-vehicles)")
    if instance.windows is not None:
        traits.append("time windows")
    if instance.max_length is not None:
        traits.append("a limit on route length (DISTANCE, --max-length)")
    if instance.service_times is not None:
        traits.append("service times (SERVICE_TIME, --service-time)")
    if instance.open_routes:
        traits.append("open routes (--open-routes)")
    if instance.max_stops is not None:
        traits.append("a limit on stops (MAX_STOPS, --max-stops)")
    if matrix is not None and matrix.max() == math.inf:
        i, j = divmod(int(matrix.argmax()), len(matrix))
        traits.append(f"missing arcs, as from {label(ids[i])} to {label(ids[j])}")
    elif matrix is not None and instance.directed:
        i, j = divmod(int((matrix - matrix.T).argmax()), len(matrix))
        traits.append(
            f"an asymmetric matrix: from {label(ids[i])} to {label(ids[j])} is "
            f"{shown(matrix[i, j])}, but back is {shown(matrix[j, i])}. With --symmetrize "
            "(symmetrize=True in Python), it uses the mean of the two"
        )
    return traits


def require_solvable(instance: Instance) -> None:
    """Refuse what is sure to have no solution, and warn of limits that cannot work as meant."""
    fleet, matrix = instance.vehicles, instance.distances
    if isinstance(fleet, FirmFleet):
        least, reason = fewest_routes(instance)
        if fleet < least:
            raise InputError(f"--vehicles {fleet} is too few: {reason} {least} vehicles")
    returns = matrix is not None and matrix.max() == math.inf and not instance.open_routes
    if matrix is not None and returns and (stuck := cut_off(np.isfinite(matrix.T))):
        raise InputError(
            f"the depot cannot be reached from {in_brief([place(instance, v) for v in stuck])}: "
            "every way back has a missing arc. If vehicles need not return, give --open-routes"
        )
    if instance.max_length is not None or instance.windows is not None:
        _require_true_times(instance)
        require_reach(instance)
    elif instance.service_times is not None or instance.speed is not None:
        idle = "speed changes" if instance.service_times is None else "service times change"
        message = f"the {idle} no route, as there is no limit on length: give"
        warnings.warn(f"{message} --max-length (max_length= in Python)", SolverWarning, 3)


def _require_true_times(instance: Instance) -> None:
    if instance.symmetrize and (matrix := instance.distances) is not None:
        cause = "the mean of two directions cannot hold {}: leave out --symmetrize"
        if instance.open_routes and instance.max_length is not None:
            raise InputError(cause.format("open routes to a limit on length"))
        if instance.windows is not None and differs_by_direction(matrix):
            raise InputError(cause.format("routes to time windows"))
    if is_too_coarse(distances_of(instance), times_in_costs(instance)):
        times = "service times" if instance.windows is None else "service and opening times"
        message = f"on so many customers with rounded distances, the search rounds {times} up"
        warnings.warn(f"{message}: --rounding exact avoids that", SolverWarning, 4)
