"""The first task of a conflict's variant: a schedule that gives the student's own history."""

from dataclasses import dataclass
from typing import Any

from filo2x.grading.rubric import WrongAnswerError
from filo2x.grading.rubrics import conflict
from filo2x.grading.variants.rules.task import Rule, Task, between
from filo2x_reference.support.randomness import Random

_SOLVERS = 4
_CHANGES = 8


@dataclass(frozen=True, kw_only=True)
class Puzzle(Task):
    """Its answer is data, and any that reaches the goal is right. So the goal can be public."""

    def examination(self, rule: Rule, rng: Random) -> dict[str, Any]:
        return {"cases": [{}], "expected": [vars(rule)]}

    def section(self, rule: Rule, rng: Random) -> str:
        return f"## `{self.call}`\n\n{self.stated(rule)}"

    def returning(self, answer: object) -> str:
        return f"def {self.call}:  # one answer of many\n    return {answer}"


@dataclass(frozen=True, kw_only=True)
class _Schedule(Puzzle):
    def draw(self, rng: Random) -> Rule:
        """A solver draws and generates only after its own last change has come back."""
        free_from, rows = [0] * _SOLVERS, []
        for at in range(_CHANGES):
            solver = rng.below(_SOLVERS)
            drawn, base = (between(rng, free_from[solver], at) for _ in range(2))
            rows.append(((drawn, rng.below(1000), at), solver, at - base))
            free_from[solver] = at + 1
        draws = sorted(when for when, _, _ in rows)
        return Rule(history=[[draws.index(when), solver, missed] for when, solver, missed in rows])

    def stated(self, rule: Rule) -> str:
        rows = "".join("\n| {} | {} | {} |".format(*row) for row in rule.history)
        return f"{super().stated(rule)}\n\n| Ticket | Solver | Misses |\n|--:|--:|--:|{rows}"

    def worked(self, rule: Rule, rng: Random) -> str:
        """Every solver draws and processes as late as it can."""
        steps: list[tuple[Any, ...]] = []
        processed, own, drawn = [0] * _SOLVERS, [0] * _SOLVERS, 0
        holders = {ticket: solver for ticket, solver, _ in rule.history}

        def catch_up(solver: int, count: int) -> None:
            steps.extend([("process", solver)] * (count - processed[solver]))
            processed[solver] = max(processed[solver], count)

        for at, (ticket, solver, missed) in enumerate(rule.history):
            while drawn <= ticket:
                catch_up(holders[drawn], own[holders[drawn]])
                steps.append(("draw", holders[drawn]))
                drawn += 1
            catch_up(solver, at - missed)
            steps += [("generate", solver), ("dispatch",)]
            own[solver] = at + 1
        return self.returning(steps)

    def fault(self, expected: Any, answer: Any) -> tuple[str, str] | None:
        try:
            seen = conflict.replay("", conflict.Puzzle(conflict.town(0, 2), _SOLVERS), answer)
        except WrongAnswerError as wrong:
            return wrong.expected, wrong.got
        history = [[c.ticket, c.solver, at - c.base] for at, (c, _) in enumerate(seen)]
        fault = super().fault(expected["history"], history)
        return fault and (f"the rows {fault[0]}", f"the rows {fault[1]}")


SCHEDULE = _Schedule(
    signature="schedule() -> list[tuple]",
    marks=20,
    text=f"""Return a list of steps for {_SOLVERS} solvers. The grader plays it on the \
reference's `Scheduler`, then uses any tickets still held, and empties all queues.

    | Step | What happens |
    |---|---|
    | `("draw", s)` | Solver s takes the next ticket. Tickets and solvers count from 0. |
    | `("generate", s)` | It makes a change and sends it. It draws first if it holds no ticket. |
    | `("dispatch",)` | The dispatcher copies its oldest change into every solver's queue. |
    | `("process", s)` | Solver s synchronises with the oldest change in its queue. |

    A solver must process its own change before it draws or generates again. A change *misses* \
those before it in the dispatcher's order that its solver had not processed when it made it. \
Exactly these changes must be dispatched, in this order:""",
)
