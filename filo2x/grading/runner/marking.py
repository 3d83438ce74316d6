"""Going through a rubric in this process. It needs no thread, child process or native library.

What is found is told at once as events, so that little is lost if the process is ended:

- ``begun``: the number of the line that starts, or None for the loading
- ``unloadable``: why the source does not run
- ``borrowed``: a function of the package that did the student's work
- ``failure``, with ``line``: a failing case, each smaller than the last
- ``ended``, with ``score`` and a variant's ``answers``: the number of the line that is done
"""

import contextlib
import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from filo2x.errors import InputError
from filo2x.grading.catalog import assignment_named
from filo2x.grading.labels import label_of
from filo2x.grading.reports.marks import Failure, Mark
from filo2x.grading.reports.report import Report
from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError
from filo2x.grading.submission import FILE, Submission, explained
from filo2x.system.files import FilePath

Event = dict[str, Any]
KEPT_OUTPUT = 2000


def grade_source(
    source: str,
    *,
    assignment: str | None = None,
    seed: int = 0,
    on_line: Callable[[int, Report], None] | None = None,
) -> Report:
    """Mark a submission's text in this process, with no limit on time or memory.

    Args:
        source: What ``submission.py`` would hold.
        assignment: Its name. By default, the one that the text states.
        seed: Selects the cases.
        on_line: Called before each line of the rubric, with its index and the marks so far.

    Raises:
        InputError: If the text is for no known assignment.
    """
    task = task_of(source, assignment, FILE)
    report = replace(unmarked(FILE, task), student=label_of(source, "STUDENT"))

    def tell(event: Event) -> None:
        nonlocal report
        report = with_event(report, event)
        if on_line and event.get("begun") is not None:
            on_line(event["begun"], report)

    with contextlib.redirect_stdout(_Start()) as output, contextlib.redirect_stderr(output):
        mark(task, source, seed, tell)
    return replace(report, output=output.getvalue())


class _Start(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: KEPT_OUTPUT - self.tell()])
        return len(text)


def task_of(source: str, assignment: str | None, path: FilePath) -> Assignment:
    name = assignment or label_of(source, "ASSIGNMENT")
    if not name:
        raise InputError('it has no line ASSIGNMENT = "...", which says what to grade it as', path)
    return assignment_named(name, None if assignment else path)


def unmarked(name: str, task: Assignment | None, error: str = "") -> Report:
    marks = tuple(Mark(line.title, 0, line.marks) for line in task.lines) if task else ()
    return Report(name=name, assignment=task.name if task else "", lines=marks, error=error)


def mark(
    task: Assignment, source: str, seed: int, tell: Callable[[Event], None], first: int = 0
) -> None:
    """Load the source, and check the lines from ``first`` on."""
    submission = Submission(task.answers, lambda name: tell({"borrowed": name}))
    tell({"begun": None})
    try:
        submission.load(source)
    except WrongAnswerError as error:
        tell({"unloadable": error.got})
        return
    for number, line in list(enumerate(task.lines))[first:]:
        tell({"begun": number})
        cases = iter(line.cases(seed))
        while (case := next(cases, None)) is not None:
            if failure := _failure(line, submission, case):
                tell({"line": number, "failure": failure})
                cases = iter(case.smaller())
        answers = submission.memo.pop("answers", None)
        tell({"ended": number, "score": submission.score, "answers": answers})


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


def with_event(report: Report, event: Event) -> Report:
    if "borrowed" in event:
        return replace(report, borrowed=report.borrowed or event["borrowed"])
    if "unloadable" in event:
        return replace(report, error=event["unloadable"])
    if "failure" in event:
        return with_line(report, event["line"], failure=Failure(**event["failure"]))
    if "ended" in event:
        line = report.lines[event["ended"]]
        report = with_line(report, event["ended"], earned=0 if line.failure else line.possible)
        return report if event["score"] is None else replace(report, score=event["score"])
    return report


def with_line(report: Report, number: int, **changes: Any) -> Report:
    lines = list(report.lines)
    lines[number] = replace(lines[number], **changes)
    return replace(report, lines=tuple(lines))
