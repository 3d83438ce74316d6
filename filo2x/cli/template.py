"""``filo2x template``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.cli import common
from filo2x.errors import InputError
from filo2x.formats.tables.template import as_template
from filo2x.formats.unused import quoted
from filo2x.system.files import check_writable, named_errors, write_bytes


def add_to(commands: Any) -> None:
    summary = "write a workbook to fill in with your own stops and vehicles"
    parser = common.add_command(commands, "template", summary, run)
    parser.add_argument("file", metavar="FILE.xlsx", help="the new workbook")


def run(options: argparse.Namespace) -> int:
    path = Path(options.file)
    if path.suffix.lower() != ".xlsx":
        raise InputError("the template is a workbook, so its name must end in .xlsx", path)
    check_writable(path)
    if path.exists():
        raise InputError("it exists already, and may hold your data: choose another name", path)
    with named_errors(path, "write"):  # openpyxl builds it in temporary files
        write_bytes(path, as_template())
    print(common.printable(f"{path}: fill in the sheets Stops and Vehicles, save it, and run"))
    print(common.printable(f"filo2x solve {quoted(str(path))} --output routes.xlsx"))
    return common.DONE
