"""Learn, check and run FILO2^x, a parallel heuristic for the capacitated vehicle routing problem.

The names in ``__all__`` are the public interface, with those of ``filo2x.backends`` and
``filo2x.stepping``. Importing this package loads neither numba nor matplotlib.
"""

from filo2x.checking import check
from filo2x.errors import InputError, SolverWarning
from filo2x.formats.vrplib import read
from filo2x.generator import generate
from filo2x.instance import Instance
from filo2x.result import Result
from filo2x.run import Progress
from filo2x.solving import solve

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "SolverWarning",
    "check",
    "generate",
    "read",
    "solve",
]
