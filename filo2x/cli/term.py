"""``filo2x assignment term``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.cli import common
from filo2x.cli.grade_options import ENCODING
from filo2x.errors import InputError
from filo2x.system.files import write_bytes

_MOST_NAMED = 10


def add_to(actions: Any) -> None:
    summary = "join a term's gradebooks into one table, with a row for each student"
    add = common.add_command(actions, "term", summary, _term).add_argument
    add("paths", metavar="FILE", nargs="+", type=Path, help="as 'grade --csv' wrote it")
    add("--csv", type=Path, metavar="FILE", required=True, help="the table to write")
    add("--encoding", metavar="NAME", help=ENCODING.replace("roster", "gradebook"))


def _term(options: argparse.Namespace) -> int:
    from filo2x.formats.spreadsheets.cells import csv_for_excel
    from filo2x.grading.classroom.term import joined

    target, paths = options.csv.expanduser(), [path.expanduser() for path in options.paths]
    if target.suffix.lower() != ".csv":
        raise InputError("its name must end in .csv", target)
    if target.resolve() in [path.resolve() for path in paths]:
        raise InputError("it is also among the files to join: choose another name", target)
    header, *rows = joined(paths, options.encoding)
    write_bytes(target, csv_for_excel([header, *rows]))
    names = ", ".join(map(str, header[2 : header.index("total")]))
    print(common.printable(f"{target}: {common.counted(len(rows), 'student')}, for {names}."))
    if gaps := [f"{row[0]} ({row[-2]})" for row in rows if row[-2]]:
        some = "; ".join(gaps[:_MOST_NAMED]) + ("; …" if len(gaps) > _MOST_NAMED else "")
        common.say(f"filo2x: warning: a mark is lacking for {len(gaps):,}: {some}")
        common.say("If one student has two rows, give them one roster_id in every gradebook.")
    return common.DONE
