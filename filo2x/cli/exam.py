"""``filo2x assignment exam``."""

import argparse
import secrets
from pathlib import Path
from typing import Any

from filo2x.cli import common
from filo2x.model.ranges import require_whole

_SEEDS = 10**12


def add_to(actions: Any) -> None:
    summary = "write a sheet of exam questions to be done on paper, and its answers"
    add = common.add_command(actions, "exam", summary, _exam).add_argument
    add("folder", metavar="DIR", type=Path, help="gets sheet.html and answers.html")
    add("--seed", type=int, metavar="S", help="selects the questions (default: a random one)")


def _exam(options: argparse.Namespace) -> int:
    from filo2x.grading.handout import write_new
    from filo2x.grading.paper_exam.sheets import pages

    seed = secrets.randbelow(_SEEDS) if options.seed is None else options.seed
    folder = options.folder.expanduser()
    files = pages(require_whole("seed", seed, 0, 2**63 - 1))
    write_new({folder / name: page for name, page in files.items()})
    print(common.printable(f"{folder}: print sheet.html from a browser, and keep answers.html."))
    print(f"The seed is {seed}. Whoever knows or guesses it can print the answers.")
    return common.DONE
