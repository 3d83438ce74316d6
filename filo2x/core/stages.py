"""All that the schema asks of a kind of solver. The reference has a subclass of State for this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from filo2x.core.assembly.search import Search
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.changes import Header
from filo2x.core.solver import Solver

Own = TypeVar("Own", bound=Struct)


@dataclass(frozen=True)
class Stages(Generic[Own]):
    """A struct of one's own, and three kernels on it, named as in ``solver.py``.

    The struct holds a ``Solver``, where the schema finds the solution, the counters and the outbox.
    It must not inherit from it: kernels assume that no memory is viewed as two types.
    """

    struct: type[Own]
    around: Callable[[Search, Solver], Own]
    propose: Callable[[Own, int], None]
    generate: Callable[[Own, int], None]
    process: Callable[[Own, Header, Buffer[I32], int], None]
    variant: str = ""
    """It tells apart, in the cache, kernels that work on the same struct."""
