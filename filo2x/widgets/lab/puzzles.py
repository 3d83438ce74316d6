"""The lab's puzzles. Each seed is one for which going round the actors does not reach the goal."""

from collections.abc import Callable
from dataclasses import dataclass

from filo2x.display.markup import counted
from filo2x.widgets.lab.scheduler import WatchedScheduler
from filo2x_reference.model.changes import Verdict

STALE = 3


@dataclass(frozen=True, kw_only=True)
class Puzzle:
    name: str
    title: str
    goal: str
    is_met: Callable[[WatchedScheduler], bool]
    solvers: int
    changes: int
    """How many may be generated."""
    seed: int
    rule: str | None = None
    """The one that is switched off."""
    hints: tuple[str, ...]
    """The last gives the answer."""
    lesson: str

    def status(self, lab: WatchedScheduler) -> tuple[str, str]:
        """After the latest turn: "open", "solved" or "lost", and the same in words."""
        if self.is_met(lab):
            compare = " Tick the rule to see the same turns with it." if self.rule else ""
            return "solved", f"Solved. {self.lesson}{compare}"
        if self.rule is not None and self.rule not in lab.setup.without:
            return "open", "With the rule on, no schedule can do it. Untick it to try again."
        if left := lab.changes_left():
            return "open", f"You may generate {counted(left, 'more change')}."
        if lab.is_settled():
            return "lost", "Not this time. Go Back and act differently, or Reset."
        return "open", "All the changes are made. See them through."


def _tickets(lab: WatchedScheduler, *verdicts: Verdict) -> set[int]:
    return {turn.ticket for turn in lab.turns if turn.verdict in verdicts}


def _first_solver_loses(lab: WatchedScheduler) -> bool:
    return any(lab.changes[ticket].solver == 0 for ticket in _tickets(lab, Verdict.DISCARDED))


def _two_stale(lab: WatchedScheduler) -> bool:
    kept = _tickets(lab, Verdict.ACCEPTED, Verdict.NEW_BEST)
    return sum(lab.missed[t] >= STALE and bool(lab.changes[t].actions) for t in kept) >= 2


def _no_waste(lab: WatchedScheduler) -> bool:
    makers = {change.solver for change in lab.changes.values()}
    wasted = _tickets(lab, Verdict.DISCARDED)
    return len(makers) == len(lab.solvers) and lab.is_settled() and not wasted


def _split(lab: WatchedScheduler) -> bool:
    return lab.moments[-1].split


_DISAGREE = "Make the solvers hold different routes once both have processed every change."
_RUN_AHEAD = "Solver 0: Generate, Relay, Process"

PUZZLES = (
    Puzzle(
        name="discard",
        title="Force a discard",
        goal="Get a change of solver 0's discarded, because it overloads a route.",
        is_met=_first_solver_loses,
        solvers=2,
        changes=2,
        seed=8,
        hints=(
            "A change always fits the routes that it was made on. Let both solvers generate "
            "before either has processed anything, and look at where their customers go.",
            "Of two changes that want the last place on a route, the later one loses.",
            "Solver 1: Generate. Solver 0: Generate. Then drain the queues.",
        ),
        lesson="Each change fitted alone. The dispatcher's order decided which one got the room.",
    ),
    Puzzle(
        name="stale",
        title="Old news",
        goal=f"Get two changes accepted that were each made without seeing {STALE} earlier ones.",
        is_met=_two_stale,
        solvers=3,
        changes=5,
        seed=349,
        hints=(
            "A solver sees a change when it processes it, and not when it lands in its queue.",
            "Nobody has to wait for a slow solver. Let one run ahead, while two do nothing.",
            f"{_RUN_AHEAD}, three times over. Solvers 1 and 2: Generate. Then drain the queues.",
        ),
        lesson="Actions name customers and not positions, so a stale change still applies, and "
        "is only lost if it overloads a route.",
    ),
    Puzzle(
        name="no-waste",
        title="No waste",
        goal="Let each solver make one change and process all three, with none discarded.",
        is_met=_no_waste,
        solvers=3,
        changes=3,
        seed=6,
        hints=(
            "Press Play first, and see which change took the room of which. Then press Reset.",
            "A change cannot be discarded if its maker had seen every earlier one.",
            "Let one solver generate, and drain the queues. Do the same with the other two.",
        ),
        lesson="To avoid the discard, a solver had to wait for another. FILO2ˣ would rather lose "
        "a change now and then than leave a core idle.",
    ),
    Puzzle(
        name="order",
        title="Without the one order",
        goal=_DISAGREE,
        is_met=_split,
        solvers=2,
        changes=2,
        seed=9,
        rule="order",
        hints=(
            "Order matters when two changes want the same room. Make both from the same routes.",
            "With both changes in both queues, press a change's number to take it out of turn.",
            "Both solvers: Generate. Relay twice. Press #1 in solver 1's queue. Then drain the "
            "queues.",
        ),
        lesson="Each solver kept the change that it met first, and discarded the other. The "
        "dispatcher exists to give all of them one order.",
    ),
    Puzzle(
        name="stream",
        title="Without the shared stream",
        goal=_DISAGREE,
        is_met=_split,
        solvers=2,
        changes=3,
        seed=339,
        rule="stream",
        hints=(
            "Annealing accepts a saving whatever it draws, and nearly always rejects a large loss. "
            "You need a change that costs a little more: watch Δ.",
            "What a solver proposes depends on what it has seen. Try keeping both up to date.",
            "Solver 0: Generate. Drain the queues. Solver 1: Generate. Drain them again.",
        ),
        lesson="The same change met the same routes, and one draw accepted it while the other did "
        "not. So all solvers judge with one stream, and only generate with their own.",
    ),
    Puzzle(
        name="undo",
        title="Without undoing",
        goal=_DISAGREE,
        is_met=_split,
        solvers=2,
        changes=3,
        seed=90,
        rule="undo",
        hints=(
            "Keeping a change does no harm if everyone later accepts it in any order.",
            "A solver that keeps its change has put it ahead of all that waits in its queue.",
            f"{_RUN_AHEAD}, twice over. Solver 1: Generate. Then drain the queues.",
        ),
        lesson="A change that its maker keeps has jumped the queue. So a solver undoes its own "
        "change, and meets it again in the dispatcher's order.",
    ),
    Puzzle(
        name="check",
        title="Without the feasibility check",
        goal=_DISAGREE,
        is_met=_split,
        solvers=2,
        changes=4,
        seed=1,
        rule="check",
        hints=(
            "You need a change that fitted when it was made, and no longer does.",
            "The more a solver has missed, the likelier that is. Let the other fill a route.",
            f"{_RUN_AHEAD}, twice over. Solver 1: Generate. Then drain the queues.",
        ),
        lesson="The maker overloaded a route with a change that the other discarded. A change is "
        "checked on the routes that it meets, even by its maker. If nobody checked, all would "
        "agree on routes that no vehicle can drive.",
    ),
)
