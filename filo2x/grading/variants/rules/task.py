"""A task is one function for the student to write, by a rule that is drawn for them."""

import functools
import inspect
import json
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal, TypeVar

from filo2x.grading.rubric import shown
from filo2x.grading.variants.keys import Lot
from filo2x.grading.variants.questions import Given, call_of, described, problem_of
from filo2x_reference.model.search import Search
from filo2x_reference.support.randomness import Random

T = TypeVar("T")
Rule = SimpleNamespace
"""One option for each of a task's choices."""

STANDS = (
    "Your answer stands in your own parallel solver, so you need not do the open assignment too. "
    "Put this folder into one with your other answers, and run `filo2x assignment project` there."
)
APART = "This assignment is no part of your own parallel solver, in either of its forms."

_CASES = 40
_MOST_TRIES = 1500
_SHOWN = 12
SIZES = 8


def pick(rng: Random, options: Iterable[T]) -> T:
    options = list(options)
    return options[rng.below(len(options))]


def between(rng: Random, low: int, high: int) -> int:
    return low + rng.below(high - low + 1)


def some(rng: Random, options: Iterable[T], count: int) -> list[T]:
    options = list(options)
    return [options[at] for at in rng.shuffled(list(range(len(options))))[:count]]


@dataclass(frozen=True, kw_only=True)
class Task:
    """Every rule of a task has the same clauses, which is what makes them alike in difficulty."""

    signature: str
    marks: int
    text: str
    """The rule for the brief, with a field for each choice."""
    choices: Mapping[str, Iterable[Any]] = field(default_factory=dict)
    model: Callable[[Rule, Given], Any] = lambda rule, given: None
    """The right answer, on plain lists and with no regard for speed."""
    case: Callable[[Rule, Random, int], Given] = lambda rule, rng, size: {}
    """An input, of a size below ``SIZES``."""
    steps: Callable[[Rule, Given], Iterable[str]] = lambda rule, given: ()
    """How the right answer comes about, in words."""
    solution: Literal["", "kept", "marked"] = ""
    """Whether the solution must be left alone, or is itself the answer."""
    lookups: int = 0

    @property
    def function(self) -> str:
        return self.signature.partition("(")[0]

    @property
    def call(self) -> str:
        return call_of(self.heading())

    def heading(self) -> dict[str, Any]:
        """All that the worker needs to make the call."""
        parameters = re.findall(r"(\w+):", self.signature)
        facts = {"marks": self.marks, "solution": self.solution, "lookups": self.lookups}
        return {"function": self.function, "parameters": parameters} | facts

    def draw(self, rng: Random) -> Rule:
        return Rule(**{name: pick(rng, options) for name, options in self.choices.items()})

    def essence(self, rule: Rule) -> Hashable:
        """Equal for two rules with one right answer."""
        return repr(rule)

    def answering(self, rule: Rule) -> Callable[[Given], Any]:
        return functools.partial(self.model, rule)

    def rivals(self, rule: Rule) -> list[Callable[[Given], Any]]:
        """The wrong answers that come closest: those with one choice changed."""
        return [
            self.answering(Rule(**vars(rule) | {name: option}))
            for name, options in self.choices.items()
            for option in options
            if option != getattr(rule, name)
        ]

    def examination(self, rule: Rule, rng: Random) -> dict[str, Any]:
        """Random cases, smallest first, and then for each rival one that tells it apart."""
        right, rivals, kept = self.answering(rule), self.rivals(rule), []
        for number in range(_MOST_TRIES):
            if number >= _CASES and not rivals:
                break
            given = self.case(rule, rng, number % SIZES)
            expected = right(given)
            left = [rival for rival in rivals if rival(given) == expected]
            if number < _CASES or len(left) < len(rivals):
                kept.append(json.dumps([given, expected]))
            rivals = left
        cases, answers = zip(*map(json.loads, sorted(kept, key=len)), strict=True)
        return {"cases": list(cases), "expected": list(answers)}

    def fault(self, expected: Any, answer: Any) -> tuple[str, str] | None:
        """What was expected and what came, in words, if the answer is wrong."""
        if answer == expected:
            return None
        if isinstance(answer, list) and isinstance(expected, list) and len(expected) > _SHOWN:
            same = [one == other for one, other in zip(expected, answer, strict=False)]
            at = [*same, False].index(False)
            return f"from index {at} on, {shown(expected[at:])}", shown(answer[at:])
        return shown(expected), shown(answer)

    def stated(self, rule: Rule) -> str:
        return inspect.cleandoc(self.text).format_map(vars(rule))

    def example(self, rule: Rule, rng: Random) -> Given:
        """One with something to see, if there is any among a few."""
        cases = [self.case(rule, rng, 2) for _ in range(12)]
        return next(filter(self.answering(rule), cases), cases[0])

    def solved(self, rule: Rule, given: Given) -> str:
        verb = "leaves the routes" if self.solution == "marked" else "returns"
        return f"{described(given)}\n# {self.call} {verb} {self.answering(rule)(given)!r}"

    def section(self, rule: Rule, rng: Random) -> str:
        example = self.solved(rule, self.example(rule, rng))
        return f"## `{self.call}`\n\n{self.stated(rule)}\n\n```py\n{example}\n```"

    def worked(self, rule: Rule, rng: Random) -> str:
        """For the instructor, as Python: a case, its result, and how that comes about."""
        given = self.example(rule, rng)
        return "\n".join([self.solved(rule, given), *(f"# {s}" for s in self.working(rule, given))])

    def working(self, rule: Rule, given: Given) -> Iterator[str]:
        """It begins with the costs, which nobody works out aloud."""
        if "points" in given:
            costs = Search(problem_of(given)).costs
            vertices = range(len(given["points"]))
            yield "Costs:" + "".join(f"{j:4}" for j in vertices)
            for i in vertices:
                yield f"{i:5}:" + "".join(f"{costs.between(i, j):4}" for j in vertices)
        yield from self.steps(rule, given)

    def starter(self, rule: Rule) -> str:
        return f"def {self.signature}:\n    raise NotImplementedError"


@dataclass(frozen=True, kw_only=True)
class Family:
    """All the variants of one assignment."""

    title: str
    hours: float
    introduction: str
    tasks: Sequence[Task]
    in_project: str
    """What the brief says of its place in the student's own solver."""
    imports: str = ""
    sealed: bool = False
    """Whether a check keeps the failing case to itself."""

    def rules(self, lot: Lot) -> list[Rule]:
        """Drawn apart, so that a classmate who shares one rule is no likelier to share another."""
        return [task.draw(lot.stream("rule", task.function)) for task in self.tasks]

    def setting(self, rules: Sequence[Rule]) -> str:
        """What the brief says of the variant as a whole."""
        return ""

    def constants(self, rules: Sequence[Rule]) -> str:
        """The same for the starter."""
        return ""
