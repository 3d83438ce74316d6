"""The constants of the extended search. They are no options: only ablations change them.

Prices and temperatures are multiples of the typical edge, which ``scales.py`` defines.
"""

from dataclasses import dataclass
from typing import Final

from ..model.problem import Problem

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
    margin: float = 8.0
    """An attempt gives up once it is expected to end so far above what could be kept."""
    most_moves: int = 120
    """After so many moves an attempt only repairs, and after as many again it gives up."""
    rounds: int = 4
    """How often the prices may be tripled."""
    star_partners: int = BLOCK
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
    stops_per_slant: int = 16
    """It shapes the savings solution: see ``start.slant_of``."""

    def random_share_on(self, size: int) -> float:
        return min(self.random_insertions / size, 0.25)

    def work_on(self, size: int) -> int:
        digits = 11 if size > HUGE else min(size.bit_length(), 13)
        return self.work * digits**2


TUNING: Final = Tuning()


def tuning_for(problem: Problem) -> Tuning:
    if len(problem.windows) > 0:
        return Tuning(largest_ruin=24, price=3.0, heat=1.2)
    return TUNING
