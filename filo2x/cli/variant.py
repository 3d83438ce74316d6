"""``filo2x assignment variant``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.cli import common
from filo2x.cli.grade_options import ENCODING
from filo2x.errors import InputError, excerpt


def add_to(actions: Any) -> None:
    summary = "show a student's own variant with its worked answers, for an oral check"
    add = common.add_command(actions, "variant", summary, _variant).add_argument
    add("name", metavar="NAME", help="an assignment that has variants")
    add("--student", metavar="ID", required=True, help="with --roster, any of their ids there")
    add("--key", required=True, help="the handout's secret, or @FILE that holds it")
    add("--roster", type=Path, metavar="FILE", help="the handout's list of the class")
    add("--encoding", metavar="NAME", help=ENCODING)


def _variant(options: argparse.Namespace) -> int:
    from filo2x.grading.classroom.matching import RosterIndex
    from filo2x.grading.classroom.roster import read_roster
    from filo2x.grading.variants.keys import Lot, read_key
    from filo2x.grading.variants.oral import worked_variant

    key, student = read_key(options.key), options.student.strip()
    if not student:
        raise InputError("the student's id is empty")
    if options.roster:
        found = RosterIndex(read_roster(options.roster, options.encoding)).with_id(student)
        if found is None:
            raise InputError(f"it does not have the student {excerpt(student)}", options.roster)
        student = found.id
    print(worked_variant(options.name, key, student), end="\n\n")
    line = f'VARIANT = "{Lot.of(key, options.name, student).tag}"'
    print(common.printable(f"The file of {student} has the line {line}."))
    print("If it has another, the key or the id is not the handout's.")
    return common.DONE
