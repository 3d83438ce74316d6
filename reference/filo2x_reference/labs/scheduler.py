"""Section 4 without threads: the caller decides who acts next, and sees every queue.

The solvers and the dispatcher are those that ``parallel.py`` puts on threads. Here the caller takes
the place of the operating system.
"""

from collections.abc import Callable
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Final

from ..assembly.parts import Parts
from ..dispatcher import Dispatcher
from ..model.changes import Change, Verdict
from ..model.problem import Routes
from ..model.search import Search
from ..solver import Solver, overloaded_route

DISPATCHER: Final = -1
"""The dispatcher's number as an actor. Solvers count from 0."""

# What an actor can do in a turn.
DRAW: Final = "draw"
GENERATE: Final = "generate"
DISPATCH: Final = "dispatch"
PROCESS: Final = "process"


class IllegalStepError(Exception):
    """The schema does not allow this step now. Nothing has changed."""


@dataclass(frozen=True)
class Turn:
    """What one actor did."""

    actor: int
    kind: str
    ticket: int
    change: Change | None = None
    verdict: Verdict | None = None
    overloaded: tuple[int, ...] = ()
    """For a discarded change, the route that overflowed, as it would have been."""


class Scheduler:
    def __init__(
        self,
        search: Search,
        routes: Routes,
        solvers: int,
        lag: int | None = None,
        parts: Parts | None = None,
        solver: Callable[[Search, Routes, Parts, int], Solver] = Solver,
    ) -> None:
        check_count("solvers", solvers, 1)
        if lag is not None:
            check_count("lag", lag, 0)
        check_routes(search, routes)
        self.search = search
        self.lag = lag
        self.solvers = [solver(search, routes, parts or Parts(), n) for n in range(solvers)]
        self.dispatcher = Dispatcher(solvers, lag)
        self._tickets: dict[int, int] = {}
        """For a solver, the ticket that it has drawn and not yet used."""
        self._awaited: dict[int, int] = {}
        """Without a lag: for a solver, the ticket of its own change, until it meets it again."""
        self._backlog = [0] * solvers
        """Without a lag: what is left of the changes that were waiting when it did meet it."""
        self._drained = 0

    def inbox(self) -> list[Change]:
        """The dispatcher's queue, oldest first."""
        return contents(self.dispatcher.inbox)

    def held(self) -> list[Change]:
        """Under a lag, the changes that the dispatcher keeps until an earlier ticket arrives."""
        return [self.dispatcher.early[ticket] for ticket in sorted(self.dispatcher.early)]

    def queue(self, solver: int) -> list[Change]:
        """A solver's queue, oldest first."""
        return contents(self.dispatcher.queues[self._solver(solver).number])

    def routes(self, solver: int) -> Routes:
        """A solver's reference solution S."""
        return self._solver(solver).state.solution.routes()

    def agree(self) -> bool:
        """Whether all solvers hold the same S, S*, ω, γ, temperature and shared stream."""
        first = shared_state(self.solvers[0])
        return all(shared_state(solver) == first for solver in self.solvers[1:])

    def is_finished(self) -> bool:
        return all(solver.finished for solver in self.solvers)

    def next_kind(self, actor: int) -> str | None:
        """What the actor's thread would do now, or None if it would wait or has finished."""
        if actor == DISPATCHER:
            return None if self.dispatcher.inbox.empty() else DISPATCH
        solver = self._solver(actor)
        if solver.finished:
            return None
        if self.lag is None:
            behind = actor in self._awaited or self._backlog[actor] > 0
        else:
            behind = actor in self._tickets and solver.processed < self._base(actor)
        if behind:
            return None if self.dispatcher.queues[actor].empty() else PROCESS
        return GENERATE if actor in self._tickets else DRAW

    def ready(self) -> list[int]:
        """The actors for which ``step`` is legal."""
        actors = [*range(len(self.solvers)), DISPATCHER]
        return [actor for actor in actors if self.next_kind(actor) is not None]

    def step(self, actor: int) -> Turn:
        """Let an actor do what its thread would do next."""
        if actor == DISPATCHER:
            return self.dispatch()
        kind = self.next_kind(actor)
        if kind == DRAW:
            return self.draw(actor)
        # A solver that waits is waiting to process, and ``process`` says why it cannot.
        return self.generate(actor) if kind == GENERATE else self.process(actor)

    def draw(self, solver: int) -> Turn:
        """Take the next ticket. Under a lag, that fixes the state that the change starts from."""
        self._check_free(solver)
        if solver in self._tickets:
            raise IllegalStepError(f"solver {solver} already holds ticket {self._tickets[solver]}")
        self._tickets[solver] = self.dispatcher.draw_ticket()
        return Turn(solver, DRAW, self._tickets[solver])

    def generate(self, solver: int) -> Turn:
        """Make a change and send it to the dispatcher. This draws a ticket if none is held."""
        self._check_free(solver)
        processed = self.solvers[solver].processed
        if self.lag is not None and processed < self._base(solver):
            raise IllegalStepError(
                f"{self._lag_rule(solver)}, and it has processed {processed}: synchronise it first"
            )
        if solver not in self._tickets:
            self.draw(solver)
        change = self._make(self.solvers[solver], self._tickets[solver])
        del self._tickets[solver]
        self.dispatcher.inbox.put(change)
        if self.lag is None:
            self._awaited[solver] = change.ticket
        return Turn(solver, GENERATE, change.ticket, change)

    def dispatch(self) -> Turn:
        """Relay the oldest change in the dispatcher's queue, or hold it if it is early."""
        change = None if self.dispatcher.inbox.empty() else self.dispatcher.inbox.get()
        if change is None:
            raise IllegalStepError("the dispatcher's queue is empty: let a solver generate first")
        self.dispatcher.relay(change)
        return Turn(DISPATCHER, DISPATCH, change.ticket, change)

    def process(self, solver: int) -> Turn:
        """Apply or discard the oldest change in a solver's queue."""
        refusal = self._why_not_process(solver)
        if refusal:
            raise IllegalStepError(refusal)
        queue = self.dispatcher.queues[solver]
        change = queue.get()
        assert change is not None  # only the dispatcher's thread closes queues
        verdict = self.solvers[solver].process(change)
        self._backlog[solver] = max(self._backlog[solver] - 1, 0)
        if self._awaited.get(solver) == change.ticket:
            del self._awaited[solver]
            self._backlog[solver] = queue.qsize()
        overloaded = overflow(self.solvers[solver], change) if verdict == Verdict.DISCARDED else ()
        return Turn(solver, PROCESS, change.ticket, change, verdict, overloaded)

    def synchronize(self, solver: int) -> list[Turn]:
        """Process all that the solver may: its whole queue, or under a lag up to its base."""
        turns = []
        while not self._why_not_process(solver):
            turns.append(self.process(solver))
        return turns

    def drain(self) -> list[Turn]:
        """Use the tickets already drawn, and empty every queue. Then all solvers agree.

        Under a lag this is a barrier: the next tickets start from the drained state and not from
        an older one, so from here the run can differ from a run on threads.
        """
        turns = self._dispatch_all()
        for _, solver in sorted([(ticket, solver) for solver, ticket in self._tickets.items()]):
            if self.lag is not None:
                turns += self.synchronize(solver)
            if not self.solvers[solver].finished:
                turns.append(self.generate(solver))
                turns += self._dispatch_all()
        self._drained = self.dispatcher.relayed
        for solver, queue in enumerate(self.dispatcher.queues):
            turns += self.synchronize(solver)
            while not queue.empty():  # changes after the last iteration are ignored
                queue.get()
        if self.is_finished():
            self.dispatcher.early.clear()
        return turns

    def provoke_conflict(self, rounds: int = 100) -> Turn | None:
        """Let all solvers generate from one state and drain, until a change is discarded.

        Returns the turn of the first discard, or None if the rounds or the run end without one.
        """
        check_count("rounds", rounds, 1)
        self.drain()
        for _ in range(rounds):
            if self.is_finished():
                break
            for solver in range(len(self.solvers)):
                if self.lag is None or solver <= self.lag:  # the others would need newer states
                    self.generate(solver)
            for turn in self.drain():
                if turn.verdict == Verdict.DISCARDED:
                    return turn
        return None

    def run(self) -> Routes:
        """Give the actors a turn each until the run ends, and return the best routes."""
        while not self.is_finished():
            for actor in self.ready():
                self.step(actor)
        self.drain()
        return self.solvers[0].state.best.solution.routes()

    def _make(self, solver: Solver, ticket: int) -> Change:
        return solver.generate(ticket)

    def _dispatch_all(self) -> list[Turn]:
        return [self.dispatch() for _ in range(self.dispatcher.inbox.qsize())]

    def _solver(self, number: int) -> Solver:
        last = len(self.solvers) - 1
        if not isinstance(number, int) or not 0 <= number <= last:
            raise ValueError(f"there is no solver {number!r}: they are numbered 0 to {last}")
        return self.solvers[number]

    def _ticket(self, solver: int) -> int:
        """The ticket that the solver holds, or else the one that it would draw."""
        return self._tickets.get(solver, self.dispatcher.tickets)

    def _base(self, solver: int) -> int:
        return max(self._ticket(solver) - (self.lag or 0), self._drained)

    def _lag_rule(self, solver: int) -> str:
        return (
            f"under lag {self.lag}, solver {solver} must generate ticket {self._ticket(solver)} "
            f"from exactly the first {self._base(solver)} changes"
        )

    def _check_free(self, solver: int) -> None:
        if self._solver(solver).finished:
            raise IllegalStepError(f"solver {solver} has finished")
        if solver in self._awaited:
            raise IllegalStepError(
                f"solver {solver} must first process its own change, ticket {self._awaited[solver]}"
            )

    def _why_not_process(self, solver: int) -> str:
        if self._solver(solver).finished:
            return f"solver {solver} has finished"
        if self.dispatcher.queues[solver].empty():
            return f"solver {solver}'s queue is empty: it waits for the dispatcher"
        if self.lag is not None and self.solvers[solver].processed >= self._base(solver):
            return f"{self._lag_rule(solver)}, so it may process no more until then"
        return ""


def contents(queue: SimpleQueue[Change | None]) -> list[Change]:
    """A queue cannot be looked into, but with no other thread it can be emptied and refilled."""
    changes = [queue.get() for _ in range(queue.qsize())]
    for change in changes:
        queue.put(change)
    return [change for change in changes if change is not None]


def overflow(solver: Solver, change: Change) -> tuple[int, ...]:
    """A discard leaves the solution as it was, so the change can be tried on it once more."""
    solution = solver.state.solution
    for action in change.actions:
        solution.apply(action)
    route = overloaded_route(solution)
    solution.undo()
    return route


def shared_state(solver: Solver) -> list[object]:
    state = solver.state
    return [
        solver.processed,
        state.solution.routes(),
        state.best.solution.routes(),
        state.omega,
        state.gamma.arcs.gamma,
        state.gamma.failures,
        state.annealing.temperature,
        state.shared_rng.state,
    ]


def check_count(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")


def check_routes(search: Search, routes: Routes) -> None:
    if sorted([customer for route in routes for customer in route]) != search.customers:
        raise ValueError(f"the routes must visit each of customers 1 to {search.size - 1} once")
    for route in routes:
        load = sum([search.demands[customer] for customer in route])
        if load > search.capacity:
            raise ValueError(f"route {route} carries {load}, over the capacity {search.capacity}")
