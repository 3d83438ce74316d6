"""Which line of pseudocode a line of the reference stands for, read from its comments."""

import functools
import inspect
import io
import re
import tokenize
from dataclasses import dataclass
from types import CodeType, ModuleType

from filo2x_reference import algorithm, coreopt, routemin
from filo2x_reference.construction import savings
from filo2x_reference.local_search import vnd

MODULES = {
    "filo2": algorithm,
    "routemin": routemin,
    "coreopt": coreopt,
    "savings": savings,
    "local_search": vnd,
}

_MARK = re.compile(r"# (?:line|step) (\d+)\b")


@dataclass(frozen=True)
class Marks:
    algorithm: str
    lines: dict[int, int]
    """From a line of the source file to a line of the listing."""

    def covers(self, code: CodeType) -> bool:
        # A comprehension has a frame of its own before Python 3.12, and none from then on.
        if code.co_name.startswith("<"):
            return False
        return any(line in self.lines for _, _, line in code.co_lines())


def marked_lines(module: ModuleType) -> dict[int, int]:
    try:
        source = inspect.getsource(module)
    except (OSError, TypeError) as error:
        raise RuntimeError(f"stepping needs the Python source of {module.__name__}") from error
    return {
        token.start[0]: int(mark[1])
        for token in tokenize.generate_tokens(io.StringIO(source).readline)
        if token.type == tokenize.COMMENT and (mark := _MARK.match(token.string))
    }


@functools.cache
def marks_by_module() -> dict[str, Marks]:
    return {module.__name__: Marks(name, marked_lines(module)) for name, module in MODULES.items()}
