"""The settings with which every submission of one run is graded."""

import threading
from dataclasses import dataclass, field

from filo2x.errors import InputError
from filo2x.model.ranges import require_number, require_whole

MEGABYTES = 2000
GRADESCOPE_MEGABYTES, GRADESCOPE_SECONDS = 550, 540
"""Its containers have 768 MB and 600 s, of which the grader and Gradescope's own code need some."""


class StartError(InputError):
    """No worker starts, which is no student's fault."""


class StoppedError(Exception):
    """The instructor has interrupted the grading."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    seed: int = 0
    time_limit: float | None = None
    """Processor seconds for each line of the rubric. By default the assignment's."""
    memory_limit: float = MEGABYTES
    total_time: float | None = None
    """Seconds on the clock for one submission. A line may take an equal share of the rest."""
    key: str | None = field(default=None, repr=False)
    trusts_checks: bool = True
    """Whether a variant may be marked on the ``checks.json`` that comes with it."""
    run_as: str | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    """Ends the workers of every thread."""

    def __post_init__(self) -> None:
        require_whole("seed", self.seed, 0, 2**53)
        require_number("memory_limit", self.memory_limit, 100, 1e7)
        if self.time_limit is not None:
            require_number("time_limit", self.time_limit, 0.1, 1e6)
        if self.total_time is not None:
            require_number("total_time", self.total_time, 1, 1e7)
