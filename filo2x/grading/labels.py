"""The two lines that say what a submission is, read without running it or needing it to parse."""

import ast
import re

from filo2x.system.hushing import hushed


def _line(name: str) -> re.Pattern[str]:
    text = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
    return re.compile(rf"^{name}\s*(?::\s*str\s*)?=\s*({text}|\d+)", re.MULTILINE)


def label_of(source: str, name: str) -> str:
    found = _line(name).search(source)
    if found is None:
        return ""
    try:
        with hushed():
            return str(ast.literal_eval(found[1]))
    except (SyntaxError, ValueError):
        return found[1]


def with_label(source: str, name: str, value: str) -> str:
    return _line(name).sub(lambda _: f"{name} = {value!r}", source, count=1)
