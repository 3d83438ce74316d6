"""Planting a fault in source: one small slip, which shows on some inputs and not on most."""

import difflib
import functools
import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.task import SIZES, Rule, Task, pick, some
from filo2x_reference.support.randomness import Random

_SLIPS = (
    *((" <= ", " < "), (" < ", " <= "), (" >= ", " > "), (" > ", " >= "), (" == ", " >= ")),
    *((" and ", " or "), (" or ", " and "), (r" \+= ", " = "), (r" [+-] 1\b", "")),
    *((r"\bmin\(", "max("), (r"\bmax\(", "min("), (r"\bcontinue\b", "break"), ("elif", "if")),
    *((r"\[0\]", "[-1]"), (r"\[-1\]", "[0]"), (r" = 0$", " = 1"), (r"^ {8,}\w[^:\n]*\n", "")),
    *((r" and [^:\n]*(?=:$)", ""), (r"^    (?= {8,}\w[^:\n]*$)", "")),
)
_REWORDINGS: dict[str, Callable[[re.Match[str]], str]] = {
    r" >= (\d+)(?=:| and| or|$)": lambda m: f" > {int(m[1]) - 1}",
    r" > (\d+)(?=:| and| or|$)": lambda m: f" >= {int(m[1]) + 1}",
    r" < (\d+)(?=:|\]| and| or|$)": lambda m: f" <= {int(m[1]) - 1}",
    r"(\S+) \+= ": lambda m: f"{m[1]} = {m[1]} + ",
    r"if (\w+) == 0": lambda m: f"if not {m[1]}",
    r"\b(min|max)\((.*), (\w+)\)$": lambda m: f"{m[1]}({m[3]}, {m[2]})",
}
_PROBES = 64
_SHOWS_ON = range(3, 25)
"""Of the probes. A fault that shows on more is too easy to find, and on fewer too hard."""


@functools.lru_cache(maxsize=256)
def _compiled(source: str) -> Callable[[Given], Any]:
    scope: dict[str, Any] = {}
    exec(source, {}, scope)
    (function,) = scope.values()
    return lambda given: function(**given)


def _reworded(source: str, synonyms: str, rng: Random) -> str:
    """The same function in other words, so that a classmate's differs in more than its fault."""
    for pattern, other in _REWORDINGS.items():
        for found in reversed([*re.finditer(pattern, source, re.MULTILINE)]):
            if rng.coin():
                source = source[: found.start()] + other(found) + source[found.end() :]
    for names in (group.split("/") for group in synonyms.split()):
        source = re.sub(rf"\b{names[0]}\b", pick(rng, names), source)
    return source


def _slipped(source: str) -> Iterator[str]:
    body = source.index(":\n")
    for pattern, instead in _SLIPS:
        for found in re.compile(pattern, re.MULTILINE).finditer(source, body):
            yield source[: found.start()] + instead + source[found.end() :]


@dataclass(frozen=True, kw_only=True)
class Planted(Task):
    """Its source has no ``while``, so no slip makes it run for ever, and it edits no argument."""

    body: str
    synonyms: str
    """For local variables, as in ``"cache/queue hits/count"``."""
    code: Mapping[str, str] = field(default_factory=dict)
    """For each option that the brief gives in words, the same in Python."""

    def sound(self, rule: Rule) -> str:
        fields = {name: self.code.get(option, option) for name, option in vars(rule).items()}
        body = inspect.cleandoc(self.body).format_map(fields).replace("\n", "\n    ")
        return f"def {self.signature}:\n    {body}"

    def answering(self, rule: Rule) -> Callable[[Given], Any]:
        return _compiled(self.sound(rule))

    def draw(self, rng: Random) -> Rule:
        while True:
            rule = super().draw(rng)
            probes = [self.case(rule, rng, n % SIZES) for n in range(_PROBES)]
            right = [*map(self.answering(rule), probes)]
            mended = _reworded(self.sound(rule), self.synonyms, rng)
            suspects = [*_slipped(mended)]
            for source in some(rng, suspects, len(suspects)):
                try:
                    results = map(_compiled(source), probes)
                    wrong = sum(a != b for a, b in zip(right, results, strict=True))
                except (SyntaxError, NameError, LookupError, ValueError, TypeError):
                    continue  # a crash would point at the fault
                if wrong in _SHOWS_ON:
                    return _Faulty(rule, source, mended)

    def starter(self, rule: Rule) -> str:
        assert isinstance(rule, _Faulty)
        return rule.source

    def worked(self, rule: Rule, rng: Random) -> str:
        """The mended routine, what was mended, and a small case on which the slip shows."""
        assert isinstance(rule, _Faulty)
        faulty, mended = rule.source.split("\n"), rule.mended.split("\n")
        edits = [*difflib.unified_diff(faulty, mended, n=1)][2:]
        lines = ["# The handout has the lines with -, and lacks those with +:"]
        lines += [f"# {edit}" for edit in edits if not edit.startswith("@@")]
        cases = self.examination(rule, rng)["cases"]
        for given in cases:
            if (wrong := self._suspect(rule, given)) != self.answering(rule)(given):
                lines += [self.solved(rule, given), f"# With the slip, it returns {wrong!r}"]
                break
        return "\n".join([rule.mended, "", "", *lines])

    def _suspect(self, rule: Rule, given: Given) -> Any:
        try:
            return _compiled(self.starter(rule))(given)
        except (NameError, LookupError, ValueError, TypeError):
            return None

    def rivals(self, rule: Rule) -> list[Callable[[Given], Any]]:
        return [*super().rivals(rule), functools.partial(self._suspect, rule)]

    def example(self, rule: Rule, rng: Random) -> Given:
        """One on which the fault does not show."""
        while True:
            given = self.case(rule, rng, 2)
            if self._suspect(rule, given) == self.answering(rule)(given):
                return given


class _Faulty(Rule):
    """The source is no part of the rule: two students with one rule have one right answer."""

    __slots__ = ("mended", "source")

    def __init__(self, rule: Rule, source: str, mended: str) -> None:
        super().__init__(**vars(rule))
        self.source: str = source
        self.mended: str = mended
