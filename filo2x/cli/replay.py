"""``filo2x replay``."""

import argparse
from pathlib import Path
from typing import Any

from filo2x.changes.table import rows_of, write_csv
from filo2x.cli import common
from filo2x.cli.progress import ProgressDisplay
from filo2x.errors import InputError
from filo2x.recording.reader import Recording
from filo2x.running.replaying import ReplayError, replay
from filo2x.running.saving import check_outputs
from filo2x.system.files import is_device


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "replay", "repeat a recorded run", run)
    parser.add_argument("instance", help="the file that was solved, or else the recording again")
    parser.add_argument("recording", help="a file written by filo2x solve --record")
    common.add_backend_option(parser)
    common.add_input_options(parser)
    outputs = common.add_output_options(parser)
    meaning = "write a table with one row for each change, and why it was discarded (.csv)"
    outputs.add_argument("--changes", metavar="FILE", help=meaning)


def run(options: argparse.Namespace) -> int:
    keywords = {k: v for k, v in vars(options).items() if k not in ("run", "json", "quiet")}
    if (table := keywords.pop("changes")) is not None:
        others = [options.instance, options.recording, options.matrix, options.output, options.plot]
        check_outputs(others, table, None)
        if Path(table).suffix.lower() != ".csv" and not is_device(Path(table)):
            raise InputError("the table of changes is CSV, so its name must end in .csv", table)
    try:
        result = replay(**keywords, on_progress=None if options.quiet else ProgressDisplay())
    except ReplayError as error:
        common.say(f"filo2x: the run does not repeat: {error}")
        return common.FAILED
    if table is not None:
        write_csv(rows_of(Recording(options.recording), result.instance), table)
    common.print_result(result, options.json)
    return common.FAILED if result.faults else common.DONE
