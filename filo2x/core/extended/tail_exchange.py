"""The exchange of tails in ruined routes. It offers each move as the repair does."""

from filo2x.core.extended.ledger import settle
from filo2x.core.extended.moves import BEST_A, BEST_B, SWAP, A, B, apply_best, offer, set_tail
from filo2x.core.extended.repair import Repair, wake
from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import I32, Buffer
from filo2x.core.model.solution import UNSERVED, Step
from filo2x_reference.extended.tuning import MOST_GAPS
from filo2x_reference.model.problem import DEPOT


@kernel
def exchange_tails(r: Repair, had: Buffer[Step], removed: int, gaps: Buffer[I32]) -> None:
    s, t, count = r.around.ledger.solution, r.moves, 0
    for n in range(removed):
        if count < MOST_GAPS and s.route_of[had[n].left] != UNSERVED:
            gaps[count] = had[n].left
            count += 1
    settle(r.around.ledger)
    dearest = t.best_score = r.around.tuning.dearest_exchange * r.around.edge
    for n in range(count):
        for m in range(n + 1, count):
            i, j = gaps[n], gaps[m]
            has_a_tail = s.nodes[i].after != DEPOT or s.nodes[j].after != DEPOT
            if has_a_tail and s.route_of[i] != s.route_of[j]:
                t.form = SWAP
                set_tail(s, t.strings[A], i)
                set_tail(s, t.strings[B], j)
                offer(t)
    if t.best_score < dearest and apply_best(t, removed):
        wake(r, t.strings[BEST_A].left)
        wake(r, t.strings[BEST_B].left)
