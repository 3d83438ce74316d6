"""The worker's side of a variant: call the student's functions, and note what they return."""

import copy
import functools
import itertools
import json
import os
import re
import sys
from dataclasses import dataclass
from typing import Any

from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError, shown
from filo2x.grading.rubrics.scenes import CountedCosts
from filo2x.grading.submission import Submission
from filo2x_reference.model.actions import Action
from filo2x_reference.model.problem import Problem
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random

Given = dict[str, Any]
"""One input, as JSON. ``search`` and ``solution`` stand in it as points, demands and so on."""

_RULES = "filo2x.grading.variants.rules"
_BARRED = re.compile(r"grading[\\/]variants[\\/]rules|^/proc/\d")
_SPAWNING = {"subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.spawn"}
_LONGEST_ANSWER = 4000


def problem_of(given: Given) -> Problem:
    x, y = zip(*given["points"], strict=True)
    return Problem(x, y, given["demands"], given["capacity"])


def described(given: Given) -> str:
    """As Python, to paste into a cell."""
    lines = {name: repr(value) for name, value in given.items()}
    if "points" in given:
        lines["points"] = str([tuple(point) for point in given["points"]])
    if "rng" in given:
        lines["rng"] = f"Random({given['rng']})"
    if "actions" in given:
        lines["actions"] = f"[{', '.join(f'Action{tuple(a)}' for a in given['actions'])}]"
    return "\n".join(f"{name} = {value}" for name, value in lines.items())


def call_of(line: dict[str, Any]) -> str:
    return f"{line['function']}({', '.join(line['parameters'])})"


@dataclass(frozen=True)
class Question(Case):
    given: Given

    def describe(self) -> str:
        return described(self.given)


class _Strict(Solution):
    """The reference trusts its callers, and a wrong edit can tie a route into a ring."""

    def remove(self, customer: int) -> None:
        if not self.is_served(customer):
            raise ValueError(f"cannot remove {customer}, which is not in a route")
        super().remove(customer)

    def insert(self, customer: int, left: int, right: int) -> None:
        if self.is_served(customer) or customer not in self.search.customers:
            raise ValueError(f"cannot insert {customer}, which is not a removed customer")
        gaps = (gap for route in self.routes() for gap in itertools.pairwise([0, *route, 0]))
        if (left, right) not in {(0, 0), *gaps}:
            raise ValueError(f"cannot insert {customer}: {right} does not follow {left}")
        super().insert(customer, left, right)


def _as_json(call: str, answer: object) -> Any:
    try:
        text = json.dumps(answer, default=lambda array: array.tolist(), allow_nan=False)
    except (AttributeError, TypeError, ValueError, RecursionError):
        text = ""
    if not 0 < len(text) <= _LONGEST_ANSWER:
        raise WrongAnswerError(call, "the kind of value that the brief asks for", shown(answer))
    return json.loads(text)


def ask(line: dict[str, Any], work: Submission, question: Question) -> None:
    """Only what needs no right answer is judged here. The rest goes to ``memo["answers"]``."""
    values, call = copy.deepcopy(question.given), call_of(line)
    if "points" in values:
        search = values["search"] = Search(problem := problem_of(values))
        solution = values["solution"] = _Strict(search, values.get("routes", []))
        costs = search.costs = CountedCosts(problem)
    if "rng" in values:
        values["rng"] = Random(values["rng"])
    if "actions" in values:
        values["actions"] = [Action(*action) for action in values["actions"]]
    answer = work.run(call, work[line["function"]], *(values[p] for p in line["parameters"]))
    if line["solution"] == "kept" and solution.do_list:
        raise WrongAnswerError(call, "that it leaves the solution alone", "an edited one")
    if line["solution"] == "marked":
        answer = solution.routes()
    if line["lookups"] and costs.lookups > line["lookups"]:
        raise WrongAnswerError(call, f"at most {line['lookups']} look-ups", str(costs.lookups))
    work.memo.setdefault("answers", []).append(_as_json(call, answer))


def lines_of(questions: dict[str, Any]) -> list[Line[Question]]:
    def cases(line: dict[str, Any], seed: int) -> list[Question]:
        return [Question(given) for given in line["cases"]]

    return [
        Line(
            line["marks"],
            line["function"],
            functools.partial(ask, line),
            functools.partial(cases, line),
        )
        for line in questions["lines"]
    ]


def _guard(event: str, arguments: tuple[Any, ...]) -> None:
    if event in _SPAWNING:
        raise PermissionError("a variant's answer may not start a process")
    if event == "open" and isinstance(arguments[0], str | bytes | os.PathLike):
        path = os.path.realpath(os.fsdecode(arguments[0]))
        if _BARRED.search(path) and not path.startswith(f"/proc/{os.getpid()}/"):
            raise PermissionError("a variant's answer may not use the grader's rules or its key")


def assignment_of(questions: dict[str, Any]) -> Assignment:
    """For the worker alone: this process can never again load the rules, which hold the answers."""
    for name in [name for name in sys.modules if name.startswith(_RULES)]:
        del sys.modules[name]
    vars(sys.modules[__package__]).pop("rules", None)
    sys.addaudithook(_guard)
    return Assignment(questions["name"], "", 0, lines_of(questions), answers=())
