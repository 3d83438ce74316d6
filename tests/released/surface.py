"""Print what programs can rely on in the filo2x that is first on the path, as JSON.

tests/samples/released-0.1.json is its output for filo2x 0.1, and is never written again.

released-0.2.json has the same form, and only what 0.2 added or changed. Beside each ``__all__`` and
the classes on the API's page, it has just the paths and names that a page, a notebook, a handout
or the playground's code of 0.2 names, outside the core.
"""

import argparse
import dataclasses
import enum
import importlib
import inspect
import json
from pathlib import Path

import filo2x
import filo2x_reference
from filo2x.cli import build_parser


def module_names(package):
    root = Path(package.__file__).parent
    paths = (path.relative_to(root.parent).with_suffix("") for path in root.rglob("*.py"))
    names = (".".join(path.parts).removesuffix(".__init__") for path in paths)
    return sorted(name for name in names if not name.startswith("filo2x.tutorials"))


def shown(default):
    return repr(default) if isinstance(default, int | float | str | None) else "..."


def signature(value):
    """As Python writes one, without the annotations. None for what is not called."""
    if isinstance(value, enum.EnumType) or not (
        inspect.isfunction(value) or inspect.isclass(value)
    ):
        return None
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:
        return None
    marks = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**", "KEYWORD_ONLY": ":"}
    return " ".join(
        marks.get(p.kind.name, "")
        + p.name
        + ("" if p.default is p.empty else f"={shown(p.default).replace(' ', '_')}")
        for p in parameters
    )


def members(kind):
    """Its public methods, properties and fields, with those that it inherits from ours."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("filo2x")]
    found = (
        {field.name: None for field in dataclasses.fields(kind)}
        if dataclasses.is_dataclass(kind)
        else {}
    )
    for name in {name for base in ours for name in vars(base)}:
        member = inspect.getattr_static(kind, name)
        found[name] = signature(getattr(member, "__func__", member))
    return {name: value for name, value in found.items() if not name.startswith("_")}


def public_names(module):
    """A package's ``__all__``, and in the reference every function and class."""
    if module.__name__.startswith("filo2x_reference."):
        own = (
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        )
        return [
            n
            for n in own
            if n[0] != "_"
            and (inspect.isfunction(getattr(module, n)) or inspect.isclass(getattr(module, n)))
        ]
    return getattr(module, "__all__", [])


def described(module, name):
    value = getattr(module, name)
    inside = members(value) if inspect.isclass(value) else {}
    return {name: signature(value)} | {f"{name}.{member}": v for member, v in inside.items()}


def options(parser, command="filo2x"):
    """For each option or argument: how many values it takes, its choices, and if it is required."""
    found = {}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= options(inner, f"{command} {name}")
        else:
            choices = action.choices and list(action.choices)
            for name in action.option_strings or [action.dest]:
                found[f"{command} {name}"] = [action.nargs, choices, action.required]
    return found


if __name__ == "__main__":
    modules = {}
    for path in [*module_names(filo2x), *module_names(filo2x_reference)]:
        if path != "filo2x.__main__":
            module, modules[path] = importlib.import_module(path), {}
            for name in public_names(module):
                modules[path] |= described(module, name)
    surface = {"modules": modules, "options": options(build_parser())}
    print(json.dumps(surface, indent=0, sort_keys=True))
