"""The options that ``assignment grade`` and ``assignment gradescope`` share."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from filo2x.grading.runner.settings import Settings

ENCODING = "the code page of a roster that is not Unicode, such as cp1250 (default: a guess)"


def add_to(parser: argparse.ArgumentParser, usual_memory: str, usual_total: str) -> None:
    add = parser.add_argument
    meaning = "the class: a table with id and name, Moodle's worksheet or Canvas's gradebook"
    add("--roster", type=Path, metavar="FILE", help=meaning)
    add("--encoding", metavar="NAME", help=ENCODING)
    add("--key", metavar="KEY", help="grade each student's own variant; @FILE reads the key")
    add("--seed", type=int, default=0, metavar="S", help="selects the cases (default: 0)")
    add("--time-limit", type=float, metavar="SECONDS", help="for each line of the rubric")
    meaning = f"on the clock, for one submission (default: {usual_total})"
    add("--total-time", type=float, metavar="SECONDS", help=meaning)
    meaning = f"the most memory for one submission (default: {usual_memory})"
    add("--memory-limit", type=float, metavar="MB", help=meaning)
    add(
        "--visibility",
        choices=("visible", "after_due_date", "after_published", "hidden"),
        help="when Gradescope shows the marks (default: visible, or after_published with --key)",
    )


def settings_of(options: argparse.Namespace, for_gradescope: bool) -> "Settings":
    """Refuses bad values, before anything is graded."""
    from filo2x.grading.catalog import assignment_named
    from filo2x.grading.runner import settings
    from filo2x.grading.runner.isolation import identity_of
    from filo2x.grading.variants.exams import rubric_of
    from filo2x.grading.variants.keys import read_key

    key = None if options.key is None else read_key(options.key)
    if options.assignment:
        assignment_named(options.assignment)
        if key is not None:
            rubric_of(options.assignment)
    if user := getattr(options, "run_as", None):
        identity_of(user)
    memory, total = options.memory_limit, options.total_time
    if memory is None:
        memory = settings.GRADESCOPE_MEGABYTES if for_gradescope else settings.MEGABYTES
    return settings.Settings(
        seed=options.seed,
        time_limit=options.time_limit,
        memory_limit=memory,
        total_time=settings.GRADESCOPE_SECONDS if for_gradescope and total is None else total,
        key=key,
        trusts_checks=not for_gradescope,
        run_as=user,
    )


def visibility_of(options: argparse.Namespace) -> str:
    """A failure shows the right answer, so a student who could try again would collect them."""
    return str(options.visibility or ("visible" if options.key is None else "after_published"))
