"""Calling a user's rules, and checking what they answer."""

import contextlib
import linecache
import math
import traceback
from typing import Any

from ..model.rules import PluginError, Rule, title_of
from ..model.solution import Solution
from ..support.control import StoppedError
from ..support.randomness import Random
from .view import View, ViewError


def ruin_by(rule: Rule, solution: Solution, seed: int, count: int, rng: Random) -> list[int]:
    """The customers that the rule chooses. They are still in their routes."""
    chosen: dict[int, None] = {}
    answer = _call("ruin", rule, View(solution, rng, chosen, True), seed, count)
    if answer is not None:
        cause = f"must call view.remove and return nothing, but it returns {answer!r:.60}"
        raise failure("ruin", rule, cause)
    return list(chosen)


def key_by(rule: Rule, view: View, customer: int) -> float:
    return _number("order", rule, _call("order", rule, view, customer))


def order_by(rule: Rule, solution: Solution, chosen: list[int], rng: Random) -> list[int]:
    """The order in which they go back. Customers with equal keys stay in the order of removal."""
    view = View(solution, rng, dict.fromkeys(chosen), False)
    return sorted(chosen, key=lambda customer: key_by(rule, view, customer))


def tolerance_by(rule: Rule | None, cost: int, best: int, progress: float, usual: float) -> float:
    if rule is None:
        return usual
    answer = _call("tolerance", rule, float(cost), float(best), progress, usual)
    if isinstance(answer, bool):
        cause = f"must return how much dearer a neighbour may be, not {answer}"
        raise failure("tolerance", rule, cause)
    return _number("tolerance", rule, answer)


def _call(role: str, rule: Rule, *arguments: object) -> Any:
    try:
        return rule(*arguments)
    except StoppedError:
        raise
    except (Exception, SystemExit) as error:
        kind = "" if isinstance(error, ViewError) else f"{type(error).__name__}: "
        raise failure(role, rule, f"failed: {kind}{error}", error) from error


def _number(role: str, rule: Rule, answer: Any) -> float:
    """Anything that ``math`` takes will do, so numpy's numbers too, but no text."""
    with contextlib.suppress(TypeError, OverflowError):
        if not math.isnan(answer):
            return float(answer)
    raise failure(role, rule, f"must return a number, not {answer!r:.60}")


def failure(role: str, rule: Rule, cause: str, error: BaseException | None = None) -> PluginError:
    """It names the line of the rule's file at which ``error`` arose, or else the rule's first."""
    code = getattr(rule, "__code__", None)
    if code is None:
        return PluginError(f"{title_of(role, rule)} {cause}")
    frames = traceback.extract_tb(error.__traceback__ if error else None)
    lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
    line = (lines[-1] if lines else None) or code.co_firstlineno
    return PluginError(at_line(code.co_filename, line, f"{title_of(role, rule)} {cause}"))


def at_line(path: str, line: int, message: str) -> str:
    """A notebook's cell has no useful file name, so the line itself is shown too."""
    return f"{path}, line {line}: {message}\n    {linecache.getline(path, line).strip()}".strip()
