"""For mkdocstrings, which reads only the source: what ``takes_input_options`` adds at run time."""

import importlib
import inspect
from typing import Any

import griffe


class InputOptions(griffe.Extension):
    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        if not any(str(each.value) == "takes_input_options" for each in func.decorators):
            return
        function = getattr(importlib.import_module(func.module.path), func.name)
        written = {parameter.name: parameter for parameter in func.parameters}
        parameters = []
        for name, parameter in inspect.signature(function).parameters.items():
            annotation = inspect.formatannotation(parameter.annotation)
            annotation = annotation.replace("collections.abc.", "")
            if parameter.kind is parameter.VAR_KEYWORD:
                written[name].annotation = annotation
            kind, default = griffe.ParameterKind.keyword_only, repr(parameter.default)
            added = griffe.Parameter(name, annotation=annotation, kind=kind, default=default)
            parameters.append(written.get(name, added))
        func.parameters = griffe.Parameters(*parameters)
        assert func.docstring is not None
        func.docstring.value = function.__doc__
