"""Learn, check and run FILO2^x, a parallel heuristic for the capacitated vehicle routing problem.

The names in ``__all__`` are the public interface, with those of the subpackages that have an
``__all__`` of their own. Importing this package loads neither numba nor matplotlib.
"""

from typing import TYPE_CHECKING

from filo2x.changes.table import ChangeRow, read_changes
from filo2x.errors import InputError, SolverWarning
from filo2x.formats.reading import read
from filo2x.model.generator import generate
from filo2x.model.instance import Instance
from filo2x.result import Result
from filo2x.rules.rules import Rules
from filo2x.running.checking import check
from filo2x.running.replaying import replay
from filo2x.running.run import Progress
from filo2x.running.solving import solve
from filo2x.verification import Verification, verify, verify_component
from filo2x.version import __version__ as __version__
from filo2x_reference.labs.plugins import PluginError, Plugins
from filo2x_reference.shaking.view import View
from filo2x_reference.support import aliases

__all__ = [
    "ChangeRow",
    "InputError",
    "Instance",
    "PluginError",
    "Plugins",
    "Progress",
    "Result",
    "Rules",
    "SolverWarning",
    "Verification",
    "View",
    "check",
    "generate",
    "read",
    "read_changes",
    "replay",
    "solve",
    "verify",
    "verify_component",
]

if not TYPE_CHECKING:
    __getattr__ = aliases.attributes(__name__)
