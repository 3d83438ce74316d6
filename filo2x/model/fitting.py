"""An instance as one search takes it, or the reason why that search cannot."""

import copy
import math
import warnings

import numpy as np

from filo2x.errors import InputError, SolverWarning, label
from filo2x.model.arrays import Floats, are_whole, shown
from filo2x.model.checking import in_brief, place
from filo2x.model.instance import Instance, distances_of, fewest_routes
from filo2x.model.limits import FirmFleet, leeway
from filo2x.model.matrices import stand_in
from filo2x.model.paths import cut_off, shortest_paths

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
    if instance.max_length is not None:
        _require_reach(instance, instance.max_length)
    elif instance.service_times is not None:
        message = "the service times change no route, as there is no limit on length: give"
        warnings.warn(f"{message} --max-length (max_length= in Python)", SolverWarning, 3)


def _require_reach(instance: Instance, limit: float) -> None:
    distances, times = distances_of(instance), instance.service_times
    if instance.symmetrize and instance.open_routes and instance.distances is not None:
        raise InputError(
            "the mean of two directions cannot hold open routes to a limit on length: "
            "leave out --symmetrize"
        )
    if times is not None and distances.is_whole and distances.scale == 1 and not are_whole(times):
        message = "on so many customers with rounded distances, the search rounds service times up"
        warnings.warn(f"{message}: --rounding exact avoids that", SolverWarning, 4)
    trips = _shortest_trips(instance, limit)
    beyond = np.flatnonzero(trips > limit + leeway(limit, 2, distances)).tolist()
    if beyond := [vertex for vertex in beyond if vertex]:
        named = [f"{place(instance, v)} needs {trips[v]:.12g}" for v in beyond[:6]]
        listed = in_brief(named + [""] * (len(beyond) - len(named)))
        raise InputError(f"no route within the limit on length of {limit} can serve all: {listed}")


def _shortest_trips(instance: Instance, limit: float) -> Floats:
    """The least length of a route that serves each vertex. A way round may beat the direct one."""
    distances, every = distances_of(instance), np.arange(instance.customers + 1)
    times = np.zeros(len(every)) if instance.service_times is None else instance.service_times
    depot, returns = np.zeros_like(every), not instance.open_routes
    trips: Floats = distances.between(depot, every) + times
    trips += distances.between(every, depot) if returns else 0
    # Rounding too can make a way round shorter, though only by a little.
    may_detour = instance.distances is not None or (distances.is_whole and len(every) <= 3000)
    if (trips > limit).any() and may_detour:
        matrix = np.array([distances.between(np.full_like(every, v), every) for v in every])
        trips = shortest_paths(matrix + times, depot[:1])[0]
        if returns:
            trips += shortest_paths(matrix.T + times, depot[:1])[0] - times
    return trips
