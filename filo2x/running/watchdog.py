"""Ends a run in which a user's rule does not end.

The solvers look at the clock between iterations, so an endless iteration would pass any time limit.
"""

import math
import warnings
from dataclasses import replace

from filo2x.errors import SolverWarning
from filo2x.result import Result
from filo2x.running.run import Run
from filo2x.running.supervisor import StuckError
from filo2x_reference.model.rules import PluginError

_GRACE_SECONDS = 1.0
"""How long the last iteration may go on after the time limit."""
_PATIENCE_SECONDS = 5.0
"""How long a run may take to obey a stop."""


class StuckRuleError(PluginError, StuckError):
    pass


class Watchdog:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._searching_since = self._stopped_since = math.inf
        self._was_overdue = False

    def look(self) -> None:
        run, now = self._run, self._run.watch.elapsed()
        if run.rules is None or not run.searching:
            return
        self._searching_since = min(self._searching_since, now)
        if run.control.is_stopped():
            self._stopped_since = min(self._stopped_since, now)
        elif now > max(run.time_limit, self._searching_since) + _GRACE_SECONDS:
            self._was_overdue = True
            run.control.stop()
        if now > self._stopped_since + _PATIENCE_SECONDS:
            raise StuckRuleError(
                f"one of the rules {run.rules['name']} does not end. Its loop never uses the view, "
                "so it cannot be stopped, and goes on until this Python process ends"
            )

    def corrected(self, result: Result) -> Result:
        if not self._was_overdue:
            return result
        cause = f"an iteration was still under way {_GRACE_SECONDS:g} s after the time limit"
        warnings.warn(f"{cause}, and was dropped. Does a rule loop for ever?", SolverWarning, 4)
        return replace(result, stopped_by="time")
