"""With windows, two ruined routes may exchange their tails before the customers go back.

Between whole routes, nearly every such exchange makes somebody late. A ruin leaves time for it.
"""

import itertools

from ..local_search.operators import tail_after
from ..model.problem import DEPOT
from .events import MoveScored
from .moves import proposal_of, trade
from .penalties import score
from .surroundings import Surroundings
from .tuning import MOST_GAPS


def exchange_tails(around: Surroundings, lefts: list[int]) -> list[int]:
    """Make the best exchange at two gaps, even if it costs a little. Returns whom it disturbs.

    ``lefts`` has the vertex that came before each removed customer.
    """
    ledger, gaps = around.ledger, [i for i in lefts if around.ledger.is_served(i)]
    least, best = around.tuning.dearest_exchange * around.scales.edge, None
    for i, j in itertools.combinations(gaps[:MOST_GAPS], 2):
        has_a_tail = ledger.after[i] != DEPOT or ledger.after[j] != DEPOT
        if has_a_tail and ledger.route_of[i] is not ledger.route_of[j]:
            move = trade(ledger, tail_after(ledger, i), tail_after(ledger, j))
            if (own := score(ledger, around.prices, proposal_of(ledger, move))) < least:
                least, best = own, move
    if best is None:
        return []
    actions = 2 * len(best.moved(ledger))
    if not ledger.can_record(actions + len(lefts)):
        return []
    best.apply(ledger)
    overload = ledger.faults().excess.load
    ledger.search.trace(MoveScored(best, least, around.prices, overload, actions))
    return [best.a.left, best.b.left]
