"""The assignments, in the order of the syllabus. Stored work names them, so names never change."""

from filo2x.errors import InputError, excerpt
from filo2x.grading.rubric import Assignment
from filo2x.grading.rubrics import (
    conflict,
    contest,
    fault_hunt,
    moves,
    numba_port,
    ruin_recreate,
    rules_contest,
    savings,
    swap_star,
    synchronization,
    undo,
)
from filo2x.system.files import FilePath

_IN_ORDER = (
    *(savings, moves, swap_star, undo, ruin_recreate),
    *(synchronization, conflict, fault_hunt, numba_port, contest, rules_contest),
)
ASSIGNMENTS: dict[str, Assignment] = {m.ASSIGNMENT.name: m.ASSIGNMENT for m in _IN_ORDER}


def assignment_named(name: str, path: FilePath | None = None) -> Assignment:
    if name not in ASSIGNMENTS:
        known = ", ".join(ASSIGNMENTS)
        raise InputError(f"there is no assignment {excerpt(name)}; choose from {known}", path)
    return ASSIGNMENTS[name]
