"""The constants of the extended search. They are no options: only ablations change them.

Prices and temperatures are multiples of the typical edge, which ``scales.py`` defines.
"""

from dataclasses import dataclass
from typing import Final

from ..model.parameters import DEFAULT_ITERATIONS
from ..model.problem import Problem
from .limits import goes_beyond_capacity, vehicles_to_aim_for

BLOCK: Final = 8
"""Neighbours are taken so many at a time."""
MOST_PARTNERS: Final = 24
SEEDS: Final = 64
"""An iteration's attempts begin at its seed, or at one of so many of its neighbours."""
MOST_ANCHORS: Final = 192
SAMPLED_ROUTES: Final = 32
WINDOW: Final = 24
"""Of a route that breaks a limit, so many customers are searched."""
LONG_ROUTE: Final = 32
"""Routes of more customers than this, on average, count as long."""
HUGE: Final = 500_000
"""With more vertices than this, a pair takes half as long again, so an iteration looks at fewer."""
ATTEMPT_WORK: Final = 100
"""What an attempt counts for, beside the pairs that it looks at."""
FIRMNESS: Final = 2.0**30
"""Firm prices of load and stops are so many times the usual ones."""
LARGEST_ELASTIC: Final = 1 << 22
"""With a larger capacity, the squares of the overloads could add up to more than 64 bits hold."""
WIDE_GAP: Final = 30
"""An edge between customers is a wide gap if it costs more than so many times their mean."""
MOST_RANKED: Final = 256
"""With windows, so many of the nearest are put in the order of time as well as distance."""
WAIT_WEIGHT: Final = 0.2
"""In that order, a unit of waiting counts for this much cost."""
MOST_GAPS: Final = 6
"""With windows, tails may be exchanged at the first so many gaps that a ruin leaves."""
REMOVAL_ANCHORS: Final = 64
"""While routes are removed, a customer may go beside so many of its neighbours."""
REMOVAL_ITERATIONS: Final = 4
"""Removing routes may take so many of its iterations for each one of the search."""
REMOVAL_PATIENCE: Final = 500
"""Once the fleet is met, it gives up on a route that has taken so many iterations.

A customer that has been absent for longer may go into any route.
"""


@dataclass(frozen=True, kw_only=True)
class Tuning:
    work: int = 75
    """An iteration looks at this times b² pairs of customers: |V| has b binary digits, up to 13."""
    random_insertions: float = 2.0
    """So many attempts in every |V|, and at most a quarter, put customers back at random."""
    strings: float = 0.8
    """The share of the ruins that take strings, and not the seed's nearest."""
    dissolving: float = 0.1
    """The share of the ruins that take the seed's whole route too, if there is hope for that."""
    largest_ruin: int = 16
    longest_string: int = 12
    passing_ends: int = BLOCK
    """Ends of passing routes that an iteration tries, beside the neighbours."""
    passing_from: float = 0.8
    """On long routes, they count from this share of the run on. On shorter ones, sooner."""
    reach: float = 0.75
    """A customer's partners end at this multiple of its longer edge."""
    insertion_reach: float = 3.5
    """Insertion looks no further than this multiple of the best score so far."""
    price: float = 7.0
    """What an overload of one mean demand counts for, beside the trip that it saves."""
    trip_price: float = 1.5
    """The same for that trip: a vehicle's way from the depot and back, shared out by load."""
    repair_share: float = 0.5
    """To get rid of an overload is expected to cost this share of its first price."""
    most_moves: int = 120
    """After so many moves an attempt only repairs, and after as many again it gives up."""
    rounds: int = 4
    """How often the prices may be tripled."""
    heat: float = 0.55
    heat_per_stop: float = 0.045
    """With ``heat``, T_0. It takes more to reshape long routes than short ones."""
    hottest: float = 6.0
    warmth: float = 5.0
    """With x iterations a customer, T_0 is at most this times x² of that."""
    coldest: float = 0.03
    quench: float = 0.2
    """The last share of a run, in which the temperature goes on down to 0."""
    lateness_price: float = 30.0
    """Lateness counts for so many times as much as excess length."""
    dearest_exchange: float = 3.0
    """With windows, ruined routes exchange their tails if that scores less than this."""
    elastic_from: float = LONG_ROUTE
    """The capacity is elastic if a full vehicle has at least so many stops."""
    least_elastic: float = 0.2
    """That also takes so many iterations a customer."""
    gaps: float = 0.1
    """And wide gaps may be at most this share of the cost between customers, at the start."""
    first_round: float = 0.03
    firm_from: float = 0.88
    """The capacity is elastic between these two shares of the run."""
    pause_every: int = 20
    """But one hundredth of the run in so many is firm, so that the best solution keeps up."""
    first_stiffness: float = 0.7
    last_stiffness: float = 12.0
    """What an overload of one mean demand counts for, times the stops of a full vehicle."""
    multiplier_step: float = 3.0
    """In the same unit, what that overload adds to the multiplier at each adjustment."""
    adjustments: int = 300
    """There are so many of them in |V| iterations."""
    first_multiplier: float = 1.8
    """At first a full load counts for so many times the way to the route's farthest customer."""
    aim_below: float = 0.3
    """The multipliers aim to leave room for this share of a mean demand, if there is so much."""
    spare: float = 0.45
    """While it is elastic, there may be so many routes that each has room for this share."""
    urgency: float = 200.0
    """After ``firm_from``, the price of an overload that is left doubles so often in a run."""
    star_partners: int = 0
    margin: float = 0.0
    """These two have no effect. Notebook 11 of filo2x 0.2 passes them."""

    def random_share_on(self, size: int) -> float:
        return min(self.random_insertions / size, 0.25)

    def load_with_room(self, problem: Problem) -> float:
        mean_demand = float(sum(problem.demands)) / (problem.size - 1)
        return float(problem.capacity) - self.spare * mean_demand

    def work_on(self, size: int) -> int:
        digits = 11 if size > HUGE else min(size.bit_length(), 13)
        return self.work * digits**2


TUNING: Final = Tuning()


def suits_elastic(problem: Problem, tuning: Tuning = TUNING) -> bool:
    """Whether routes are long, and the capacity is all that keeps them from being longer."""
    total = float(sum(problem.demands))
    return (
        1 < total / float(problem.capacity) <= (problem.size - 1) / tuning.elastic_from
        and total / tuning.load_with_room(problem) <= vehicles_to_aim_for(problem)
        and problem.capacity <= LARGEST_ELASTIC
        and (problem.missing_cost, problem.stand_in_cost) == (None, None)
        and not (goes_beyond_capacity(problem) or problem.open_routes)
    )


def tuning_for(problem: Problem) -> Tuning:
    if len(problem.windows) > 0:
        return Tuning(largest_ruin=24, price=3.0, heat=1.2)
    if suits_elastic(problem):
        return Tuning(largest_ruin=28, longest_string=28, strings=0.55)
    return TUNING


def usual_iterations(customers: int, *, has_fleet: bool = False) -> int:
    """For a run with no limit of the user's. On a small problem, more would seldom help."""
    if has_fleet:  # it may take long to meet
        return DEFAULT_ITERATIONS
    return min(max(customers**4 // 400, 15_000), DEFAULT_ITERATIONS)
