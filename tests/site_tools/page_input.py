"""The input that the page sends to its Python, from files and from a command's options."""

import base64
import itertools
import shlex
from pathlib import Path

from filo2x.formats.spreadsheets.column_choices import pairs_of


def file_of(name, content):
    content = content.encode() if isinstance(content, str) else content
    return {"name": name, "content": base64.b64encode(content).decode()}


def given(content, name="stops.csv", matrix=None, columns=(), **options):
    matrix = matrix and file_of("matrix.csv", matrix)
    stops = file_of(name, content)
    return {"stops": stops, "matrix": matrix, "options": options, "columns": list(columns)}


def given_as_command(arguments, folder):
    file, *words = shlex.split(arguments)
    filled = given(Path(folder, file).read_bytes(), file)
    for flag, value in itertools.pairwise([*words, "--"]):
        if flag == "--matrix":
            filled["matrix"] = file_of(value, Path(folder, value).read_bytes())
        elif flag == "--columns":
            filled["columns"] += [pair.split("=", 1) for pair in pairs_of(value)]
        elif flag.startswith("--") and flag != "--initial":
            filled["options"][flag[2:].replace("-", "_")] = value.startswith("--") or value
    return filled
