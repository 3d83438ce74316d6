"""numba's report of a failure can have a hundred lines. This finds the line and the cause."""

import re
from pathlib import PurePath
from types import FunctionType

from filo2x.rules.reach import global_names
from filo2x_reference.model.rules import PluginError, Rule, title_of
from filo2x_reference.shaking.rule_calls import at_line, failure

_ADVICE = 'The reference still runs it, more slowly: --backend reference (backend="reference").'
_COLOR = re.compile(r"\x1b\[\d*m")
_PREAMBLE = re.compile(r"Failed in nopython mode|- Resolution failure")
_PLACES = re.compile(r'File "(.+)", line (\d+)|(?: at|Raised from) (.+) \((\d+)\)')
_WRONG_IN_PYTHON_TOO = re.compile(
    r"name '\w+' is not defined|the view has no |call it as view|it (calls|loops over) a number"
)
_PLAINER = {
    r"NameError: (.*)": r"\1",
    r"The use of yield in a closure.*": "numba has no generators: put the loop in [ ]",
    r".*\(STORE_GLOBAL\).*": "it changes a global variable, but a rule must keep no state",
    r".*\(IMPORT_NAME\).*": "numba cannot import in a function: import at the top of the file",
    r"Untyped global name '(\w+)': Cannot type empty list": r"\1 is outside the function, so it is "
    "a constant. A rule must keep no state",
    r"Untyped global name '(\w+)'.*<class '(type|builtin_\w+)'>": r"numba cannot use \1",
    r"Untyped global name '(\w+)'.*<class '(.*)'>": r"numba cannot use \1, which is a \2. "
    "Constants may be numbers, texts, tuples, and lists of numbers",
    r".*readonly array.*": "it treats a list from outside the function as more than a constant",
    r"Unknown attribute '(\w+)' of type Module\(<module 'random'.*": r"it uses random.\1, but a "
    "rule must take random numbers from view.below and view.uniform",
    r"Unknown attribute '(\w+)' of type Module\(<module '([\w.]+)'.*": r"numba does not have \2.\1",
    r"Cannot infer the type of variable '(\w+).*": r"nothing shows what kind of value \1 holds",
    r"Cannot unify (.*) for '(\w+).*": r"\2 must keep one kind of value, but it gets \1",
    r"No implementation of .* >>> (.*)": r"numba cannot work out \1",
    r"Invalid use of (int64|float64) .*": "it calls a number as if it were a function",
    r"Invalid use of getiter with parameters \(int64\)": "it loops over a number: use range",
    r"Cannot capture the non-constant value .*": "a lambda or an inner function may be given only "
    "to sorted, list.sort, or min and max of one list",
    r"(.*)\. Raised from .*": r"\1",
}


def refusal(role: str, rule: Rule, cause: str) -> PluginError:
    return PluginError(f"{failure(role, rule, f'cannot be compiled: {cause}')}\n{_ADVICE}")


def explained(
    role: str, rule: Rule, functions: list[FunctionType], error: Exception
) -> PluginError:
    """``functions`` are the rule and its helpers."""
    report = _COLOR.sub("", f"{error}\n at {getattr(error, 'loc', '')}")
    cause = _cause(report)
    place = _place(report, cause, functions)
    if place is None:
        return refusal(role, rule, cause)
    message = at_line(*place, f"{title_of(role, rule)} cannot be compiled: {cause}")
    return PluginError(message if _WRONG_IN_PYTHON_TOO.match(cause) else f"{message}\n{_ADVICE}")


def _cause(report: str) -> str:
    lines = [line.strip() for line in report.splitlines()]
    first, *later = [line for line in lines if line and not _PREAMBLE.match(line)]
    if later and later[0].startswith(">>>"):
        first += f" {later[0]}"
    first = re.sub(r"<iv=[^>]*>|Literal\[(\w+)\]\([^)]*\)", r"\1", first)
    first = re.sub(r"BoundFunction\((\S+) for view\)", r"\1 without its brackets", first)
    for pattern, plainer in _PLAINER.items():
        if match := re.fullmatch(pattern, first):
            return match.expand(plainer)
    return first[:300]


def _place(report: str, cause: str, functions: list[FunctionType]) -> tuple[str, int] | None:
    """The report names the innermost place first, but no place for a name that is not defined."""
    for function in functions:
        for name, line in global_names(function):
            if cause == f"name '{name}' is not defined":
                return function.__code__.co_filename, line
    paths = {PurePath(f.__code__.co_filename).name: f.__code__.co_filename for f in functions}
    for match in _PLACES.finditer(report):
        if path := paths.get(PurePath(match[1] or match[3]).name):
            return path, int(match[2] or match[4])
    return None
