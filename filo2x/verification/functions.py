"""One function of the user's, dressed as a backend."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, cast

from filo2x.backends import Engine
from filo2x.verification.calls import OPERATOR_NAMES
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.problem import LIMITS, Problem
from filo2x_reference.support.control import Control


class FunctionBackend:
    """Its engines have one method, which calls ``function(problem, parameters, *arguments)``."""

    name = "function"
    searches, limits = SEARCHES, LIMITS

    def __init__(self, function: Callable[..., Any], component: str) -> None:
        self._function, self._component = function, component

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
        is_operator = self._component in OPERATOR_NAMES

        def method(*arguments: Any) -> Any:
            given = arguments[:-1] if is_operator else arguments  # it needs no operator's number
            return self._function(problem, parameters, *given)

        name = "descend" if is_operator else self._component
        return cast(Engine, SimpleNamespace(**{name: method}))
