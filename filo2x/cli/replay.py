"""``filo2x replay``."""

import argparse
from typing import Any

from filo2x.cli import common
from filo2x.cli.progress import ProgressDisplay
from filo2x.running.replaying import ReplayError, replay


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "replay", "repeat a recorded run", run)
    parser.add_argument("instance", help="the file that was solved, or else the recording again")
    parser.add_argument("recording", help="a file written by filo2x solve --record")
    common.add_backend_option(parser)
    common.add_input_options(parser)
    common.add_output_options(parser)


def run(options: argparse.Namespace) -> int:
    keywords = {k: v for k, v in vars(options).items() if k not in ("run", "json", "quiet")}
    try:
        result = replay(**keywords, on_progress=None if options.quiet else ProgressDisplay())
    except ReplayError as error:
        common.say(f"filo2x: the run does not repeat: {error}")
        return common.FAILED
    common.print_result(result, options.json)
    return common.FAILED if result.faults else common.DONE
