"""Local search on the score, and repair: the prices rise until no route breaks a limit."""

from collections import deque

from ..local_search.moves import Move
from ..local_search.operators import tail_after
from ..model.problem import DEPOT
from ..model.solution import Route
from .events import MoveScored
from .limits import NO_EXCESS, depends_on_order
from .moves import alone, new_route, pair_moves, proposal_of, trade, turns
from .penalties import scaled, score
from .surroundings import Surroundings
from .tuning import BLOCK, MOST_PARTNERS, WINDOW


class Repair:
    """It is made before an attempt disturbs the solution, and so knows where that began."""

    def __init__(self, around: Surroundings) -> None:
        self.around = around
        self.ledger = around.ledger
        self.prices = around.prices
        self.first_energy = self.ledger.energy()
        self.first_faults = self.ledger.faults()
        self.awake: deque[int] = deque()
        self.disturbed: dict[int, None] = {}
        self.stuck: set[Route] = set()
        """The routes that no move relieves at these prices."""
        self.moves = 0
        self.has_relieved = False

    def run(self, disturbed: list[int], ceiling: float) -> bool:
        """Say whether it ends with fewer faults than at first, or no more and below the ceiling."""
        self.wake(disturbed)
        for _ in range(1 + self.around.tuning.rounds):
            if not self.descend():
                return False
            faults, energy = self.ledger.faults(), self.ledger.energy()
            if faults.excess <= self.first_faults.excess:
                return (faults, energy) < (self.first_faults, ceiling)
            if energy >= ceiling and faults.surplus >= self.first_faults.surplus:
                return False  # repair only adds to the cost
            self.prices = scaled(self.prices, 3.0)
            self.stuck.clear()
        return False

    def descend(self) -> bool:
        """Make moves until none improves the score. False if they are too many, or lead back."""
        ledger = self.ledger
        while True:
            found = self.next_move()
            if found is None and not ledger.is_elastic:
                found = self.next_relief()
            if found is None:
                return True
            least, move = found
            actions = 2 * len(move.moved(ledger))
            if self.moves == 2 * self.around.tuning.most_moves or not ledger.can_record(actions):
                return False
            self.moves += 1
            self.wake(move.apply(ledger))
            faults = ledger.faults()
            ledger.search.trace(MoveScored(move, least, self.prices, faults.excess.load, actions))
            if ledger.energy() == self.first_energy and faults == self.first_faults:
                return False

    def wake(self, vertices: list[int]) -> None:
        for i in vertices:
            if i != DEPOT:
                self.disturbed[i] = None
                self.stuck.discard(self.ledger.route_of[i])
                if i not in self.awake:
                    self.awake.append(i)

    def next_move(self) -> tuple[float, Move] | None:
        """The best move of the next customer that is awake and has one."""
        while self.awake and self.moves < self.around.tuning.most_moves:
            if found := self.best(self.moves_of(self.awake.popleft())):
                return found
        return None

    def next_relief(self) -> tuple[float, Move] | None:
        """The best move of the next route that breaks a limit and has one."""
        for i in self.disturbed:
            route = self.ledger.route_of[i]
            if self.ledger.entry(route).excess != NO_EXCESS and route not in self.stuck:
                if found := self.relief(i):
                    self.has_relieved = True
                    return found
                self.stuck.add(route)
        return None

    def moves_of(self, i: int) -> list[Move]:
        """A move that shortens the routes mostly makes an edge shorter than one that it cuts."""
        ledger, count = self.ledger, 0
        near, cost = ledger.search.neighbors[i][:MOST_PARTNERS], ledger.search.costs.between
        longer = max(cost(ledger.before[i], i), cost(i, ledger.after[i]))
        reach = self.around.tuning.reach * float(longer)
        while count < len(near) and float(cost(i, near[count])) < reach:
            count += BLOCK
        partners = self.around.look_at(near[:count])
        return turns(ledger, i) + [move for j in partners for move in pair_moves(ledger, i, j)]

    def relief(self, customer: int) -> tuple[float, Move] | None:
        """The best move of anyone in its route, or around it in a long one."""
        ledger, around, route = self.ledger, self.around, self.ledger.route_of[customer]
        start = max(ledger.pieces.position(customer) - 1 - WINDOW // 2, 0)
        customers, near = ledger.customers(route)[start : start + WINDOW], ledger.search.neighbors
        may_stay_inside = depends_on_order(ledger.entry(route).excess)
        moves: list[Move] = []
        for i in customers:
            for j in around.look_at(near[i][:BLOCK] + around.passing_ends):
                if may_stay_inside or ledger.route_of[j] is not route:
                    moves += pair_moves(ledger, i, j)
            if ledger.may_open_route():
                for string in (alone(ledger, i), tail_after(ledger, i)):
                    moves.append(trade(ledger, string, new_route()))
        return self.best(moves)

    def best(self, moves: list[Move]) -> tuple[float, Move] | None:
        """The first with the least score, if that is negative."""
        least, best = 0.0, None
        for move in moves:
            if (own := score(self.ledger, self.prices, proposal_of(self.ledger, move))) < least:
                least, best = own, move
        return None if best is None else (least, best)
