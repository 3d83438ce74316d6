"""The process that runs one submission. It appends what it finds to a file, a JSON object a line.

Its orders come on standard input, so that a private seed is on no command line. Of a variant they
hold the questions, and neither the key nor the answers.
"""

import contextlib
import json
import os
import sys
import threading
from pathlib import Path

from filo2x.grading.catalog import assignment_named
from filo2x.grading.runner.marking import Event, mark
from filo2x.grading.submission import FILE
from filo2x.grading.variants.questions import assignment_of
from filo2x_reference.model.parameters import Parameters


def prepare_core() -> None:
    """Compile the paper's search, which is the only one that is graded."""
    from filo2x.backends.compiled import NumbaBackend

    NumbaBackend().prepare(Parameters())


def _end_with(grader: int) -> None:
    """A grader that is killed cannot end its workers, and one of them may never end by itself."""
    import psutil  # a browser has none

    def watch(process: psutil.Process) -> None:
        while process.is_running():
            threading.Event().wait(1)
        os._exit(1)

    with contextlib.suppress(psutil.Error):  # another user's processes may be hidden
        threading.Thread(target=watch, args=(psutil.Process(grader),), daemon=True).start()


def main() -> None:
    orders = json.load(sys.stdin)
    _end_with(orders["grader"])
    log, source = Path(orders["log"]), Path(FILE).read_text("utf-8")

    def tell(event: Event) -> None:
        with log.open("a", encoding="utf-8") as file:
            print(json.dumps(event), file=file)

    with contextlib.suppress(OSError):  # out of memory, Linux is to end this and not the grader
        Path("/proc/self/oom_score_adj").write_text("1000")
    if "questions" in orders:
        assignment = assignment_of(orders["questions"])
    else:
        assignment = assignment_named(orders["assignment"])
    if assignment.needs_core:
        prepare_core()
    sys.path.insert(0, str(Path.cwd()))  # for the student's own modules
    mark(assignment, source, orders["seed"], tell, orders["first"])


if __name__ == "__main__":
    main()
