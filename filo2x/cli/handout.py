"""``filo2x assignment handout``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.cli import common
from filo2x.cli.grade_options import ENCODING
from filo2x.errors import InputError, excerpt
from filo2x.system.files import write_bytes


def add_to(actions: Any) -> None:
    summary = "write each student's own variant of an assignment"
    parser = common.add_command(actions, "handout", summary, _handout)
    add, whose = parser.add_argument, parser.add_mutually_exclusive_group(required=True)
    add("name", metavar="NAME", help="an assignment that has variants")
    add("folder", metavar="DIR", type=Path, help="gets a folder for each student")
    whose.add_argument("--roster", type=Path, metavar="FILE", help="the list of the class")
    whose.add_argument("--student", metavar="ID", help="one student, in place of a roster")
    add("--encoding", metavar="NAME", help=ENCODING)
    add("--key", required=True, help="your secret, or @FILE that holds it; grading needs it again")


def _handout(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    from filo2x.grading.classroom.feedback_files import moodle_files
    from filo2x.grading.classroom.roster import MOODLE, Student, read_roster
    from filo2x.grading.handout import write_variants
    from filo2x.grading.variants import briefs, exams, keys

    name, key, folder = options.name, keys.read_key(options.key), options.folder.expanduser()
    exams.family_named(name)
    if not options.roster and not options.student.strip():
        raise InputError("the student's id is empty")
    roster = read_roster(options.roster, options.encoding) if options.roster else None
    students = list(roster or [Student(options.student.strip())])
    progress = tqdm(students, unit=" students", disable=None, delay=1, leave=False)
    handouts = {student: briefs.handout_files(name, key, student.id) for student in progress}
    write_variants({folder / student.label: files for student, files in handouts.items()})
    counted = common.counted(len(students), "variant")
    print(common.printable(f"{folder}: {counted} of {name}. Give each student their own folder."))
    if roster and roster.platform == MOODLE:
        write_bytes(folder / "moodle.zip", moodle_files(handouts))
        print("Moodle does that if you upload moodle.zip as multiple feedback files.")
    print("Keep the key from them, and give it and the roster to 'filo2x assignment grade'.")
    if len(key) < keys.SAFE_LENGTH:
        common.say(f"Warning: a key of under {keys.SAFE_LENGTH} characters may be found by trial.")
    for one, two in briefs.close_pairs(name, key, [student.id for student in students]):
        pair = f"{excerpt(one)} and {excerpt(two)}"
        common.say(f"Warning: {pair} drew the same rules for over 25 marks. Try another key.")
    return common.DONE
