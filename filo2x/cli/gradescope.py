"""``filo2x assignment gradescope``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.cli import common, grade_options
from filo2x.errors import InputError
from filo2x.system.files import write_bytes


def add_to(actions: Any) -> None:
    summary = "write the zip file from which Gradescope builds an autograder"
    parser = common.add_command(actions, "gradescope", summary, _write)
    parser.epilog = "The default limits fit Gradescope's own: 768 MB and ten minutes."
    parser.add_argument("assignment", metavar="NAME", help="as 'filo2x assignment list' prints it")
    parser.add_argument("file", metavar="FILE", type=Path, help="such as autograder.zip")
    grade_options.add_to(parser, "550", "540")


def _write(options: argparse.Namespace) -> int:
    from filo2x.grading.classroom.gradescope.autograder import autograder_zip
    from filo2x.grading.classroom.roster import read_roster

    settings = grade_options.settings_of(options, for_gradescope=True)
    if options.file.suffix.lower() != ".zip":
        raise InputError("its name must end in .zip", options.file)
    if (settings.key is None) != (options.roster is None):
        raise InputError("--key and --roster go together: the roster says whose variant is whose")
    roster = read_roster(options.roster, options.encoding) if options.roster else None
    if roster and not any("@" in text for student in roster for text in student.ids):
        common.say(
            "filo2x: warning: the roster has no email addresses, so its ids must be the "
            "student ids that Gradescope has"
        )
    visibility = grade_options.visibility_of(options)
    write_bytes(options.file, autograder_zip(options.assignment, settings, roster, visibility))
    print(
        common.printable(f"{options.file}: upload it under Configure Autograder, for 100 points.")
    )
    if settings.key is not None or settings.seed:
        print(f"It holds your {'seed' if settings.key is None else 'key'}: keep it from students.")
    return common.DONE
