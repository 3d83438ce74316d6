"""The reference, interpreted."""

from filo2x.backends.abilities import TakesRules
from filo2x.backends.protocol import Engine
from filo2x.backends.turns import TurnTakingEngine
from filo2x.system.threads import has_threads
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.problem import LIMITS, Problem
from filo2x_reference.model.trace import Tracer, ignore
from filo2x_reference.support.control import Control


class ReferenceBackend(TakesRules):
    name = "reference"
    limits = LIMITS

    def __init__(self, parts: Parts | None = None, trace: Tracer = ignore) -> None:
        self._parts, self._trace = parts, trace
        self.searches: tuple[str, ...] = SEARCHES if parts is None else ("paper", "shakes")
        """Swapped parts are written for the paper's kind of iteration."""

    def needs_compiling(self) -> bool:
        return False

    def prepare(self) -> None:
        pass

    def open(
        self,
        problem: Problem,
        parameters: Parameters,
        threads: int = 1,
        control: Control | None = None,
    ) -> Engine:
        engine = ReferenceEngine if has_threads() else TurnTakingEngine
        return engine(problem, parameters, control, self._parts, self._trace, self.rules)
