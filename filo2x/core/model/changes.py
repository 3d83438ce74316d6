"""A change as a header and a row of 32-bit words.

The words are the cache after recreate, the cache after local search, and then two for each
action: its customer, and four times its anchor plus its kind.
"""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import choose
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.solution import Solution, insert, remove
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, OPEN_ROUTE, REMOVE
from filo2x_reference.model.problem import DEPOT


class Header(Struct):
    ticket: int
    base: int
    clock: float
    solver: I32
    seed_customer: I32
    ruined: I32
    searched: I32
    actions: I32
    """With ``ruined`` and ``searched``, how many of each there are."""
    interrupt: I32
    verdict: I32
    hint: I32
    """See ``shortcut``. It is 0 outside the core."""


@kernel
def word_count(header: Header) -> int:
    return header.ruined + header.searched + 2 * header.actions


@kernel
def copy_words(source: Buffer[I32], start: int, target: Buffer[I32], at: int, count: int) -> None:
    for n in range(count):
        target[at + n] = source[start + n]


@kernel
def translate(header: Header, words: Buffer[I32], start: int, names: Buffer[I32]) -> None:
    """Rename a change's customers, from vertices to labels or back."""
    header.seed_customer, actions = (
        names[header.seed_customer],
        start + header.ruined + header.searched,
    )
    for at in range(start, actions):
        words[at] = names[words[at]]
    for at in range(actions, actions + 2 * header.actions, 2):
        code = words[at + 1]
        words[at], words[at + 1] = names[words[at]], 4 * names[code >> 2] + (code & 3)


@inline
def insertion_code(left: int, right: int) -> int:
    at_end = choose(left == DEPOT, OPEN_ROUTE, 4 * left + INSERT_AFTER)
    return choose(right == DEPOT, at_end, 4 * right + INSERT_BEFORE)


@kernel
def apply_actions(s: Solution, words: Buffer[I32], start: int, count: int) -> None:
    for at in range(start, start + 2 * count, 2):
        customer, anchor, kind = words[at], words[at + 1] >> 2, words[at + 1] & 3
        if kind == REMOVE:
            remove(s, customer)
        else:
            node = s.nodes[anchor]
            left = choose(kind == INSERT_BEFORE, node.before, anchor)
            insert(s, customer, left, choose(kind == INSERT_AFTER, node.after, anchor))
