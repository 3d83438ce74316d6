"""Refuses work that cannot fit in memory, before the system ends the process without a word."""

import math
import os
import sys

from filo2x.errors import InputError
from filo2x.system.cgroups import memory_room
from filo2x_reference.model.parameters import Parameters

_ALWAYS_FITS = 64 << 20
_NUMBA_ADDRESSES = 200 << 20
"""The address space of numba and the threads, which a run takes after the input is read."""
_RESERVE, _RESERVE_PER_VERTEX = 70_000_000, 750
"""What a large run reserves at its peak and does not touch, measured with up to 300,000 stops."""
_STACK, _HEAP = 8 << 20, 64 << 20
"""The address space of a thread. glibc gives each its own heap, unless MALLOC_ARENA_MAX is set."""
_ROOM_IN_A_PAGE = 2e9
"""A browser does not say what is free. This is half of what WebAssembly can address."""
_WITHOUT_MATRIX = ": solve fewer places at once, or give their positions in place of a matrix"


def available_memory() -> float:
    """The bytes that this process can still take, within a container's or a batch job's limit."""
    if sys.platform == "emscripten":
        return _ROOM_IN_A_PAGE
    import psutil

    return max(min(psutil.virtual_memory().available, memory_room(), _address_room()), 0.0)


def _address_limit() -> float:
    """The bytes that ``ulimit -v`` allows."""
    if sys.platform == "linux":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            return limit
    return math.inf


def _address_room() -> float:
    import psutil

    to_load = 0 if "numba" in sys.modules else _NUMBA_ADDRESSES
    return max(_address_limit() - psutil.Process().memory_info().vms - to_load, 0.0)


def shortage(error: BaseException) -> str | None:
    """A message, if the error says that the system had no memory or no thread to give."""
    if isinstance(error, MemoryError):
        cause = "there is not enough memory"
    elif isinstance(error, RuntimeError) and "can't start new thread" in str(error):
        cause = "the system has no room for another thread"
    else:
        return None
    if (limit := _address_limit()) < math.inf:
        cause += f" within the {limit / 1e9:,.2f} GB that ulimit -v allows"
    return f"{cause}; try fewer places, --solvers or --neighbors"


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
    if size * each_vertex > _ALWAYS_FITS and sys.platform != "emscripten":
        _require_addresses(size * (each_vertex + _RESERVE_PER_VERTEX), solvers + 1, run)


def _require_addresses(for_data: int, threads: int, run: str) -> None:
    """``ulimit -v`` also counts what is reserved and never used."""
    each_thread = _STACK if "MALLOC_ARENA_MAX" in os.environ else _STACK + _HEAP
    needed = for_data + _RESERVE + threads * each_thread
    if needed > (room := _address_room()):
        limit = _address_limit()
        raise InputError(
            f"{run} needs about {(limit - room + needed) / 1e9:,.2f} GB of address space, but "
            f"ulimit -v allows {limit / 1e9:,.2f} GB: raise that limit, or try fewer --solvers"
        )
