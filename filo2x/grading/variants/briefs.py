"""What a student gets: a brief that states their variant, a starter, and cases to check it on."""

import collections
import itertools
import json
from collections.abc import Sequence

from filo2x.grading.submission import FILE
from filo2x.grading.variants.exams import CHECKS, as_checks, family_named, sheet_of
from filo2x.grading.variants.keys import Lot

_CHECKING = f"""\
Write your answer in `{FILE}`, and hand in that one file. A line earns its marks if every case \
passes. Each line calls one function, and none needs another to be right.

To check your work, run `notebook.ipynb`, or `filo2x assignment grade .` in this folder. That uses \
the cases in `{CHECKS}`. Your instructor uses other cases of the same kinds, on the rules above. \
A classmate's rules are not yours. The package's grader is closed to your code while it is marked, \
and code copied from the package or from a classmate is flagged."""


def _notebook(title: str) -> str:
    text = (
        f"# {title}\n\nRead [the brief](README.md), and write your answer in [{FILE}]({FILE}). "
        "Save that file, and run the cell again. `load()` gives its functions, to try them."
    )
    code: dict[str, object] = {"outputs": [], "execution_count": None}
    cells: list[dict[str, object]] = [
        {"cell_type": "markdown", "source": text},
        {"cell_type": "code", "source": "from filo2x.grading import grade, load\n\ngrade()"} | code,
    ]
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {
        "cells": [cell | {"id": str(n), "metadata": {}} for n, cell in enumerate(cells)],
        "metadata": {"kernelspec": kernel},
    }
    return json.dumps(notebook | {"nbformat": 4, "nbformat_minor": 5}, indent=1)


def handout_files(name: str, key: str, student: str) -> dict[str, bytes]:
    family, lot = family_named(name), Lot.of(key, name, student)
    tasks = list(zip(family.tasks, rules := family.rules(lot), strict=True))
    brief = [
        f"# {family.title}",
        f"Variant {lot.tag}, for this student alone:\n\n    {' '.join(student.split())}",
        f"Time: about {family.hours:g} hours. {family.introduction}",
        family.setting(rules),
        *(task.section(rule, lot.stream("example", task.function)) for task, rule in tasks),
        "## Rubric\n\n| Line | Marks |\n|---|--:|\n"
        + "\n".join(f"| {task.function} | {task.marks} |" for task in family.tasks),
        _CHECKING,
        f"## Build your own FILO2^x\n\n{family.in_project}",
    ]
    labels = f'ASSIGNMENT = "{name}"\nSTUDENT = {student!r}\nVARIANT = "{lot.tag}"'
    head = [f'"""{family.title}. README.md is the brief."""', family.imports, labels]
    starter = [
        "\n\n".join(filter(None, [*head, family.constants(rules)])),
        *(task.starter(rule) for task, rule in tasks),
    ]
    texts = {
        "README.md": "\n\n".join(filter(None, brief)),
        FILE: "\n\n\n".join(starter),
        "notebook.ipynb": _notebook(family.title),
    }
    files = {file: f"{text}\n".encode("utf-8", "replace") for file, text in texts.items()}
    return files | {CHECKS: as_checks(sheet_of(name, lot, None))}


def close_pairs(name: str, key: str, students: Sequence[str]) -> list[tuple[str, str]]:
    """Students who by chance drew the same rules for more than a quarter of the marks."""
    family, holders = family_named(name), collections.defaultdict(list)
    for student in students:
        rules = family.rules(Lot.of(key, name, student))
        for number, (task, rule) in enumerate(zip(family.tasks, rules, strict=True)):
            holders[number, task.marks, task.essence(rule)].append(student)
    shared = collections.Counter[tuple[str, str]]()
    for (_, marks, _), alike in holders.items():
        shared.update(dict.fromkeys(itertools.combinations(alike, 2), marks))
    return [pair for pair, marks in shared.items() if marks > 25]
