"""The grader's side of a variant: the questions for the worker, and the marking of its answers.

A *sheet* holds a variant's cases and what is expected of each, as JSON. For credit it is drawn
from the key. For a student's own check it is ``checks.json``, which has other cases and no rules.
"""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filo2x.errors import InputError, excerpt
from filo2x.grading.labels import label_of
from filo2x.grading.reports.marks import Failure
from filo2x.grading.rubric import Assignment, shown
from filo2x.grading.variants.keys import Lot
from filo2x.grading.variants.questions import call_of, described, lines_of, problem_of
from filo2x.system.text import read_text

if TYPE_CHECKING:
    from filo2x.grading.variants.rules.task import Family

NAMES = ("savings", "moves", "ruin-recreate", "synchronization", "conflict", "fault-hunt")
CHECKS = "checks.json"
Sheet = dict[str, Any]


def family_named(name: str) -> "Family":
    # Late, because a worker imports this module and must not hold the rules.
    from filo2x.grading.variants.rules import FAMILIES

    if name not in NAMES:
        raise InputError(f"{excerpt(name)} has no variants; choose from {', '.join(NAMES)}")
    return FAMILIES[name]


def fingerprint(value: object) -> str:
    """Equal for values that Python holds equal, such as 1, 1.0 and True."""

    def whole(text: str) -> float:
        return int(number) if (number := float(text)).is_integer() else number

    text = json.dumps(json.loads(json.dumps(value), parse_float=whole), sort_keys=True)
    return hashlib.sha256(text.replace("true", "1").replace("false", "0").encode()).hexdigest()


def sheet_of(name: str, lot: Lot, seed: int | None) -> Sheet:
    """With no seed, the cases that the student is given."""
    family, lines = family_named(name), []
    for task, rule in zip(family.tasks, family.rules(lot), strict=True):
        line = task.examination(rule, lot.stream("cases", task.function, seed))
        if family.sealed:
            line["seal"] = fingerprint(line.pop("expected"))
        lines.append(line)
    return {"format": 1, "name": name, "variant": lot.tag, "lines": lines}


def _questions(name: str, cases: list[Any]) -> dict[str, Any]:
    tasks = zip(family_named(name).tasks, cases, strict=True)
    return {"name": name, "lines": [task.heading() | {"cases": each} for task, each in tasks]}


def rubric_of(name: str) -> Assignment:
    """The titles and marks, which are the same for every student."""
    family = family_named(name)
    lines = lines_of(_questions(name, [[]] * len(family.tasks)))
    return Assignment(name, family.title, family.hours, lines, answers=())


@dataclass(frozen=True)
class Exam:
    sheet: Sheet
    student: str
    remark: str = ""
    foreign: bool = False
    """The file was handed out for another student, or under another key."""

    @property
    def assignment(self) -> Assignment:
        return rubric_of(self.sheet["name"])

    @property
    def questions(self) -> dict[str, Any]:
        return _questions(self.sheet["name"], [line["cases"] for line in self.sheet["lines"]])

    def failure(self, number: int, answers: object) -> Failure | None:
        """The first case of a line that is answered wrongly. They come smallest first."""
        line, task = self.sheet["lines"][number], family_named(self.sheet["name"]).tasks[number]
        call, cases = call_of(task.heading()), line["cases"]
        if not isinstance(answers, list) or len(answers) != len(cases):
            return Failure(call, f"an answer to each of {len(cases)} cases", "none to some")
        if "seal" in line:
            wrong = Failure(call, "the brief's result on every input", "another on at least one")
            return None if fingerprint(answers) == line["seal"] else wrong
        for given, expected, answer in zip(cases, line["expected"], answers, strict=True):
            if fault := task.fault(expected, answer):
                call = f"the routes after {call}" if task.solution == "marked" else call
                return Failure(call, *fault, described(given), *_picture(given))
        return None


def _picture(given: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
    if not {"points", "routes"} <= set(given):
        return [], {}
    p = problem_of(given)
    return [list(p.x), list(p.y), list(p.demands), p.capacity], {"Given": given["routes"]}


def as_checks(sheet: Sheet) -> bytes:
    return json.dumps(sheet | {"checksum": fingerprint(sheet)}, separators=(",", ":")).encode()


def _read_checks(path: Path, name: str, tag: str) -> Sheet:
    try:
        sheet: Sheet = json.loads(read_text(path))
        whole = sheet.pop("checksum") == fingerprint(sheet) and sheet["format"] == 1
        tasks = family_named(sheet["name"]).tasks
        for line, _ in zip(sheet["lines"], tasks, strict=True):
            whole &= len(line["cases"]) > 0
            whole &= "seal" in line or len(line["expected"]) == len(line["cases"])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        whole = False
    if not whole:
        raise InputError("it is damaged or edited: take it from your handout again", path)
    if (sheet["name"], sheet.get("variant")) != (name, tag):
        raise InputError(f"it belongs to another handout than variant {shown(tag)} of {name}", path)
    return sheet


def exam_for(
    name: str,
    source: str,
    path: Path,
    *,
    key: str | None = None,
    student: str | None = None,
    seed: int = 0,
) -> Exam | None:
    """What to mark a submission against, or None if it is open practice.

    Without ``student``, the id that the file states is believed.
    """
    tag, student = label_of(source, "VARIANT"), student or label_of(source, "STUDENT")
    if key is None:
        if not tag or name not in NAMES:
            return None
        if not (checks := path.with_name(CHECKS)).is_file():
            cause = f"it is a variant: keep the handout's {CHECKS} beside it, or give the key"
            raise InputError(cause, path)
        remark = f"Checked on the cases in {CHECKS}. Marks that count need the instructor's key."
        return Exam(_read_checks(checks, name, tag), student, remark)
    family_named(name)
    if not student.strip():
        raise InputError('it has no line STUDENT = "...", and no roster says whose it is', path)
    lot = Lot.of(key, name, student)
    sheet, foreign = sheet_of(name, lot, int(seed)), tag != lot.tag
    origin = "was handed out for another student or key" if tag else "has no line VARIANT"
    remark = f"The file {origin}. It was marked on the variant of {excerpt(student)}."
    return Exam(sheet, student, remark if foreign else "", foreign)
