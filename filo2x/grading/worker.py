"""The process that runs one submission. It appends what it finds to a file, a JSON object a line.

Its orders come on standard input, so that a private seed is on no command line.
"""

import json
import sys
from pathlib import Path
from typing import Any

from filo2x import backends
from filo2x.grading.catalog import assignment_named
from filo2x.grading.rubric import Case, Line, WrongAnswerError
from filo2x.grading.submission import Submission, explained


def _failure(line: Line[Any], submission: Submission, case: Case) -> dict[str, Any] | None:
    try:
        line.check(submission, case)
    except WrongAnswerError as wrong:
        error = wrong
    except Exception as unusable:
        got = f"one that leads to {explained(unusable)}"
        error = WrongAnswerError("using your answer", "what the brief describes", got)
    else:
        return None
    problem = case.map()
    failure = {"call": error.call, "expected": error.expected, "got": error.got}
    failure["given"] = case.describe()
    if problem is None or not error.maps:
        return failure
    drawn = [list(problem.x), list(problem.y), list(problem.demands), problem.capacity]
    return failure | {"problem": drawn, "maps": error.maps}


def main() -> None:
    orders = json.load(sys.stdin)
    assignment, log = assignment_named(orders["assignment"]), Path(orders["log"])

    def tell(**event: object) -> None:
        with log.open("a", encoding="utf-8") as file:
            print(json.dumps(event), file=file)

    if assignment.needs_core:
        backends.load("numba").prepare()
    submission = Submission(assignment.answers, lambda name: tell(borrowed=name))
    tell(begun=None)
    try:
        submission.load()
    except WrongAnswerError as error:
        tell(unloadable=error.got)
        return
    for number, line in list(enumerate(assignment.lines))[orders["first"] :]:
        tell(begun=number)
        cases = iter(line.cases(orders["seed"]))
        # A failure is told at once, in case the search for a smaller one runs out of time.
        while (case := next(cases, None)) is not None:
            if failure := _failure(line, submission, case):
                tell(line=number, failure=failure)
                cases = iter(case.smaller())
        tell(ended=number, score=submission.score)


if __name__ == "__main__":
    main()
