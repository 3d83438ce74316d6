"""Among the variants of synchronisation, those on messages: their order, and what they share."""

import itertools
from collections import Counter
from collections.abc import Callable
from typing import Any

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.task import Rule, Task, between, pick, some
from filo2x_reference.model.actions import INSERT_AFTER, INSERT_BEFORE, OPEN_ROUTE, REMOVE
from filo2x_reference.support.randomness import Random

Message = dict[str, Any]
_PRIORITIES = {
    f"{end} {name}": (name, sign)
    for name in ("ticket", "base", "delta")
    for end, sign in (("lowest", 1), ("highest", -1))
}
_REPEATS = ("the held one is relayed", "the held one is dropped", "the newcomer is dropped")


def _with_kind(kind: int, at: int) -> Callable[[Message], list[int]]:
    return lambda change: [action[at] for action in change["actions"] if action[0] == kind]


_ROLES: dict[str, Callable[[Message], list[int]]] = {
    "those that it removes": _with_kind(REMOVE, 1),
    "the anchors of its `INSERT_BEFORE` actions": _with_kind(INSERT_BEFORE, 2),
    "the anchors of its `INSERT_AFTER` actions": _with_kind(INSERT_AFTER, 2),
    'those in its `"ruined"`': lambda change: change["ruined"],
    'those in its `"searched"`': lambda change: change["searched"],
}
_ROLE_PAIRS = {" and ".join(pair): pair for pair in itertools.combinations(_ROLES, 2)}
_IGNORED: dict[str, Callable[[Message, Message], bool]] = {
    "came from the same solver as `change`": lambda mine, other: mine["solver"] == other["solver"],
    "were discarded": lambda mine, other: other["verdict"] == "discarded",
    "were not accepted": lambda mine, other: other["verdict"] != "accepted",
}


def random_actions(rng: Random, customers: int, moves: int, opening: int = 6) -> list[list[int]]:
    """Each move is a removal and an insertion. One in ``opening`` opens a route."""
    actions = []
    for _ in range(moves):
        i, j = some(rng, range(1, customers + 1), 2)
        beside = [pick(rng, (INSERT_BEFORE, INSERT_AFTER)), i, j]
        actions += [[REMOVE, i, 0], beside if rng.below(opening) else [OPEN_ROUTE, i, 0]]
    return actions


def _relay(rule: Rule, given: Given) -> list[int]:
    held, sent = list[Message](), list[Message]()

    def release(priority: str) -> None:
        name, sign = _PRIORITIES[priority]
        sent.append(min(held[:: 1 if rule.tie == "first" else -1], key=lambda c: sign * c[name]))
        held.remove(sent[-1])

    for change in given["arrivals"]:
        if change["delta"] <= rule.urgent:
            sent.append(change)
            continue
        if older := [other for other in held if other["solver"] == change["solver"]]:
            if rule.repeat == _REPEATS[2]:
                continue
            held.remove(older[0])
            sent += older * (rule.repeat == _REPEATS[0])
        held.append(change)
        if len(held) > rule.room:
            release(rule.priority)
    while held:
        release(rule.flush)
    return [change["ticket"] for change in sent]


def _arrivals(rule: Rule, rng: Random, size: int) -> Given:
    arrivals = [
        {"ticket": t, "solver": rng.below(10), "base": rng.below(4), "delta": between(rng, -9, 6)}
        for t in rng.shuffled(list(range(3 + 2 * size)))
    ]
    return {"arrivals": arrivals}


def _contested(rule: Rule, given: Given) -> list[int]:
    def named(change: Message, roles: str) -> set[int]:
        return {i for role in _ROLE_PAIRS[roles] for i in _ROLES[role](change)}

    mine, missed = given["change"], given["missed"]
    others = [other for other in missed[-rule.last :] if not _IGNORED[rule.ignored](mine, other)]
    counts = Counter(i for other in others for i in named(other, rule.theirs))
    sign, tie = (-1 if rule.first == "most" else 1), (1 if rule.tie == "lower" else -1)
    return sorted(named(mine, rule.mine) & set(counts), key=lambda i: (sign * counts[i], tie * i))


def _history(rule: Rule, rng: Random, size: int) -> Given:
    def change() -> Message:
        areas = {name: some(rng, range(1, 9), 2) for name in ("ruined", "searched")}
        return {"solver": rng.below(3), "actions": random_actions(rng, 8, 2)} | areas

    verdicts = ("accepted", "accepted", "rejected", "discarded")
    missed = [change() | {"verdict": pick(rng, verdicts)} for _ in range(size)]
    return {"change": change(), "missed": missed}


RELAY = Task(
    signature="relay(arrivals: list[dict]) -> list[int]",
    marks=20,
    text="""You are the dispatcher. Changes arrive in this order, each with a `"ticket"`, a \
`"solver"`, a `"base"` and a `"delta"`. Return the tickets in the order in which you relay them.

    - A change whose delta is {urgent} or less is relayed at once, and nothing else happens.
    - Any other is to be held. But first, if you hold a change from the same solver, {repeat}.
    - If you then hold more than {room} changes, relay the one with the {priority}.
    - After the last arrival, relay all that you hold, from the {flush} on.
    - Every tie goes to the change that arrived {tie}.""",
    choices={
        "urgent": range(-9, -3),
        "repeat": _REPEATS,
        "room": range(2, 6),
        "priority": _PRIORITIES,
        "flush": _PRIORITIES,
        "tie": ("first", "last"),
    },
    model=_relay,
    case=_arrivals,
)
CONTESTED = Task(
    signature="contested(change: dict, missed: list[dict]) -> list[int]",
    marks=20,
    text="""`missed` lists the changes that `change` missed, oldest first. Each change has a \
`"solver"`, its `"actions"`, and the lists `"ruined"` and `"searched"`. A missed one also has a \
`"verdict"`: `"accepted"`, `"rejected"` or `"discarded"`.

    - `change` *relies on* these customers: {mine}.
    - Take the last {last} missed changes, and of them leave out those that {ignored}.
    - Each of the rest *disturbs* these customers: {theirs}.
    - Return the customers that are both relied on and disturbed, each once. Those disturbed by \
the {first} changes come first, and on a tie the {tie} number.""",
    choices={
        "mine": _ROLE_PAIRS,
        "theirs": _ROLE_PAIRS,
        "last": range(3, 7),
        "ignored": _IGNORED,
        "first": ("most", "fewest"),
        "tie": ("lower", "higher"),
    },
    model=_contested,
    case=_history,
)
