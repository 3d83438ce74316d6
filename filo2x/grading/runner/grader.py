"""``grade``: one submission against its rubric."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from filo2x.errors import InputError
from filo2x.grading.labels import label_of
from filo2x.grading.reports.marks import Failure
from filo2x.grading.reports.report import Report
from filo2x.grading.runner.marking import Event, task_of, unmarked, with_event, with_line
from filo2x.grading.runner.settings import MEGABYTES, Settings, StartError
from filo2x.grading.runner.student_modules import modules_beside
from filo2x.grading.submission import FILE
from filo2x.grading.variants.exams import exam_for
from filo2x.system.files import FilePath
from filo2x.system.text import read_text


def grade(
    path: FilePath = FILE,
    *,
    assignment: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: float = MEGABYTES,
    key: str | None = None,
    student: str | None = None,
) -> Report:
    """Run a submission in a process of its own, and mark it. This is not a security sandbox.

    Args:
        path: The student's file, or the folder that holds its ``submission.py``. The modules
            beside it that it imports go along.
        assignment: Its name. By default, the one that the file states.
        seed: Selects the cases. An instructor keeps theirs private.
        time_limit: Processor seconds for each line of the rubric. By default the assignment's.
        memory_limit: In MB.
        key: The instructor's, to grade the student's own variant.
        student: Whose variant that is. By default, the id that the file states.

    Raises:
        InputError: If the file cannot be read, or is for no known assignment.
    """
    settings = Settings(seed=seed, time_limit=time_limit, memory_limit=memory_limit, key=key)
    path = Path(path) / FILE if Path(path).is_dir() else Path(path)
    source = read_text(path)
    files = modules_beside(path, source) | {FILE: source}
    return Grading(files, path, assignment, student, settings).run()


class Grading:
    """One submission on its way through the rubric, over as many workers as it takes."""

    def __init__(
        self,
        files: Mapping[str, str],
        path: Path,
        assignment: str | None,
        student: str | None,
        settings: Settings,
    ) -> None:
        self._deadline = time.monotonic() + (settings.total_time or math.inf)
        self._files, self._settings, source = files, settings, files[FILE]
        task = task_of(source, assignment, path)
        exam = exam_for(
            task.name, source, path, key=settings.key, student=student, seed=settings.seed
        )
        if exam and settings.key is None and not settings.trusts_checks:
            raise InputError("it is a variant, and this grader has no key", path)
        self.exam, self._task = exam, exam.assignment if exam else task
        self._orders: dict[str, Any] = {"assignment": task.name, "seed": int(settings.seed)}
        self._orders |= {"questions": exam.questions} if exam else {}
        self._report = replace(
            unmarked(str(path), self._task),
            student=label_of(source, "STUDENT"),
            note=exam.remark if exam else "",
        )
        self._first = 0
        self._begun: Event = {}
        self._is_ended = False

    def run(self, on_line: Callable[[Report], None] | None = None) -> Report:
        """``on_line`` gets the marks so far, before each line."""
        from filo2x.grading.runner.isolation import Watch, run_worker  # a browser has no psutil

        def tell(event: Event) -> None:
            self._take(event)
            if on_line and "begun" in event:
                on_line(self._report)

        watch = Watch(self._settings.time_limit or self._task.seconds, self._share, tell)
        while self._first < len(self._task.lines) and not self._report.error:
            self._begun = {}
            orders = self._orders | {"first": self._first}
            self._go_on(*run_worker(self._files, orders, self._settings, watch))
        return self._report

    def _share(self) -> float:
        """Starting may take all the time that is left, loading half, and a line its equal share."""
        line = self._begun.get("begun")
        ways = 1 if not self._begun else 2 if line is None else len(self._task.lines) - line
        return max(self._deadline - time.monotonic(), 0) / ways

    def _take(self, event: Event) -> None:
        if "begun" in event:
            self._begun, self._is_ended = event, False
        elif "ended" in event:
            self._is_ended, line = True, event["ended"]
            if self.exam and not self._report.lines[line].failure:
                failure = self.exam.failure(line, event.get("answers"))
                self._report = with_line(self._report, line, failure=failure)
        self._report = with_event(self._report, event)

    def _go_on(self, output: str, ending: str) -> None:
        """If a line has ended the worker, that line alone is lost."""
        line, report = self._begun.get("begun"), self._report
        lost = range(0)
        if line is not None:
            lost, self._first = range(line + self._is_ended, line + 1), line + 1
        elif self._first or time.monotonic() >= self._deadline:  # the marks so far stand
            lost, self._first = range(self._first, len(report.lines)), len(report.lines)
            ending = f"no turn, as starting it led to {report.error or ending}"
            report = replace(report, error="")
        elif not self._begun:
            raise StartError(f"the grader did not start, and met {ending}: {output}")
        else:
            report = replace(report, error=report.error or f"loading it led to {ending}")
        for number in lost:
            if not report.lines[number].failure:
                failure = Failure("running your code", "an answer", ending)
                report = with_line(report, number, failure=failure)
        self._report = replace(report, output=report.output or output)
