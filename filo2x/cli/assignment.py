"""``filo2x assignment``, with its commands ``list`` and ``new``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.cli import common, exam, grade, gradescope, handout, project, term, variant


def add_to(commands: Any) -> None:
    summary = "list, hand out and grade the classroom assignments"
    parser = common.add_command(commands, "assignment", summary, _list)
    actions = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    common.add_command(actions, "list", "name the assignments, one a line", _list)

    summary = "put an assignment's brief, starter and notebook in a folder"
    add = common.add_command(actions, "new", summary, _new).add_argument
    add("name", metavar="NAME", help="as 'filo2x assignment list' prints it")
    add("folder", metavar="DIR", help="is created if need be; nothing in it is overwritten")
    add("--student", metavar="ID", help="the student's id (default: a random one)")

    handout.add_to(actions)
    project.add_to(actions)
    grade.add_to(actions)
    gradescope.add_to(actions)
    variant.add_to(actions)
    term.add_to(actions)
    exam.add_to(actions)


def _list(options: argparse.Namespace) -> int:
    from filo2x.grading.catalog import ASSIGNMENTS

    for task in ASSIGNMENTS.values():
        print(f"{task.name:16} {task.hours:g} h  {task.summary}")
    return common.DONE


def _new(options: argparse.Namespace) -> int:
    from filo2x.grading.handout import hand_out

    hand_out(options.name, Path(options.folder).expanduser(), options.student)
    print(common.printable(f"{options.folder}: read README.md, and write submission.py."))
    print("Then grade it in notebook.ipynb, or with 'filo2x assignment grade' on that folder.")
    return common.DONE
