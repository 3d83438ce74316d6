"""Refuses work that cannot fit in memory, before the system ends the process without a word."""

import sys

from filo2x.errors import InputError
from filo2x.system.cgroups import memory_room
from filo2x_reference.model.parameters import Parameters

_ALWAYS_FITS = 64 << 20
_NUMBA_ADDRESSES = 200 << 20
"""The address space of numba and the threads, which a run takes after the input is read."""
_WITHOUT_MATRIX = ": solve fewer places at once, or give their positions in place of a matrix"


def available_memory() -> float:
    """The bytes that this process can still take, within a container's or a batch job's limit."""
    import psutil

    room = min(float(psutil.virtual_memory().available), memory_room())
    if sys.platform == "linux":
        process = psutil.Process()
        limit = process.rlimit(psutil.RLIMIT_AS)[0]
        if limit != psutil.RLIM_INFINITY:
            to_load = 0 if "numba" in sys.modules else _NUMBA_ADDRESSES
            room = min(room, limit - process.memory_info().vms - to_load)
    return max(room, 0.0)


def require_memory(needed: float, what: str, advice: str = "") -> None:
    if needed > _ALWAYS_FITS and needed > (room := available_memory()):
        raise InputError(
            f"{what} needs about {needed / 1e9:,.2f} GB of memory, "
            f"but only {room / 1e9:,.2f} GB is free{advice}"
        )


def require_room_for_matrix(size: int, bytes_each: int = 40) -> None:
    """Reading one takes up to four copies, and some masks."""
    require_memory(bytes_each * size**2, f"a matrix of {size:,} places", _WITHOUT_MATRIX)


def require_room_for_run(
    size: int, has_matrix: bool, parameters: Parameters, solvers: int, has_windows: bool = False
) -> None:
    """The estimate is about what the core takes on |V| vertices. Others take more."""
    width = min(parameters.near_count(size) + parameters.far_neighbors, size - 1)
    each_solver = 90 + 4 * min(parameters.granular_neighbors, size - 1)
    each_vertex = 4 * width + 350 + solvers * each_solver + 8 * size * has_matrix
    if has_windows:
        each_vertex += 60 + 60 * solvers
    run = f"a run on {size - 1:,} customers with {solvers} solver{'s' * (solvers > 1)}"
    is_mostly_matrix = has_matrix and 8 * size > each_vertex / 2
    advice = ": try fewer --solvers, --neighbors or --far-neighbors"
    require_memory(size * each_vertex, run, _WITHOUT_MATRIX if is_mostly_matrix else advice)
