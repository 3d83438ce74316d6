"""What the stepper shows of a step inside a user's rule."""

import re
import zlib
from pathlib import PurePath

from filo2x.display.markup import counted
from filo2x.stepping import Location, RuleCall, Step
from filo2x.widgets.assets import Data
from filo2x.widgets.scene import Scene

_VERTICES = ("seed", "customer", "i", "j")
"""Variables with these names are marked on the map."""
_CELL = re.compile(r"ipykernel_\d+|<ipython-input")


def frame(scene: Scene, step: Step, call: RuleCall) -> Data:
    """The entries that differ from those of the line of pseudocode around it."""
    name, has_view = _file_name(step.source), call.role != "tolerance"
    numbers = {n: int(call.variables[n]) for n in _VERTICES if call.variables.get(n, "").isdigit()}
    rows = list(call.variables.items())
    if has_view:
        rows.append(("to remove", ", ".join(map(str, step.removed)) or "nobody yet"))
    return {
        # Two cells or files can have one name.
        "file": f"{name} {zlib.crc32(ascii((step.source.lines, name)).encode())}",
        "rule": {
            "file": name,
            "calls": [place.function for place in call.stack],
            "returns": call.returned is not None,
            "says": _narration(step, call),
            "chosen": step.removed if has_view else (),
        },
        "removed": () if has_view else step.removed,
        "tags": {n: i for n, i in numbers.items() if has_view and i <= scene.instance.customers},
        "variables": rows,
    }


def failure(step: Step, error: Exception) -> str:
    """A saved page should not tell where the user keeps files."""
    message = str(error)
    for place in step.rule.stack if step.rule else ():
        message = message.replace(f"{place.path}, line ", f"{_file_name(place)}, line ")
    return f"{type(error).__name__}: {message}"


def _file_name(place: Location) -> str:
    return "your cell" if _CELL.search(place.path) else PurePath(place.path).name


def _narration(step: Step, call: RuleCall) -> str:
    function = step.source.function
    if call.returned is None:
        return f"About to run line {step.source.line} of {function}: {step.source.text}"
    if call.returned != "None":
        return f"{function} returns {call.returned}."
    if call.role == "ruin" and len(call.stack) == 1:
        return f"{function} has ended, and has chosen {counted(len(step.removed), 'customer')}."
    return f"{function} has ended, and returns nothing."
