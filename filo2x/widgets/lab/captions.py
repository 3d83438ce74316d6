"""What the lab says about a turn."""

from collections.abc import Sequence

from filo2x.changes.conflict import Conflict, moved
from filo2x.display.markup import counted, listed, number
from filo2x.model.instance import Instance
from filo2x_reference.labs.scheduler import Turn
from filo2x_reference.model.changes import Verdict
from filo2x_reference.model.problem import Routes

_ENDINGS = {
    Verdict.OUT_OF_TIME: "It was sent after the time limit, and ends the run.",
    Verdict.INTERRUPTED: "It carries a request to stop, and ends the run.",
}


def verdict_name(verdict: Verdict | None) -> str | None:
    return None if verdict is None else verdict.name.lower().replace("_", " ")


def caption(turn: Turn) -> str:
    return f"#{turn.ticket} {verdict_name(turn.verdict) or 'proposed'}"


def difference(instance: Instance, before: Routes, after: Routes) -> str:
    """The change in cost. Only the routes that differ are added up, so no rounding shows."""
    old, new = set(map(tuple, before)), set(map(tuple, after))
    delta = round(instance.cost(sorted(new - old)) - instance.cost(sorted(old - new)), 9)
    return number(delta, sign=True) if delta else "0"


def _customers(numbers: Sequence[int]) -> str:
    if len(numbers) > 4:
        return counted(len(numbers), "customer")
    if len(numbers) == 1:
        return f"customer {numbers[0]}"
    return f"customers {listed(numbers[:-1], 4, ', ')} and {numbers[-1]}"


def drawing(turn: Turn) -> str:
    return (
        f"Solver {turn.actor} draws ticket #{turn.ticket}, "
        "which fixes the state that it must start from."
    )


def generating(turn: Turn, keeps: bool = False) -> str:
    assert turn.change is not None
    opening = f"Solver {turn.actor} generates #{turn.ticket}"
    if not turn.change.actions:
        return f"{opening}, which is empty: it rebuilt what it had ruined."
    ending = "and does not undo it" if keeps else "and undoes it in its own solution"
    return f"{opening}, which moves {_customers(moved(turn.change))}. It sends it, {ending}."


def relaying(turn: Turn, waits: bool = False) -> str:
    if waits:
        return f"The dispatcher keeps #{turn.ticket} until the earlier tickets have come."
    return f"The dispatcher puts #{turn.ticket} at the end of every solver's queue."


def trying(turn: Turn, missed: Sequence[int], count: int) -> str:
    """Of the ``count`` changes that its maker had not seen, ``missed`` has the known tickets."""
    assert turn.change is not None
    maker = "its own" if turn.change.solver == turn.actor else f"solver {turn.change.solver}'s"
    named = 0 < count == len(missed) <= 2
    unseen = " and ".join(f"#{t}" for t in missed) if named else counted(count, "change")
    stale = f", made without seeing {unseen}" if count > 0 else ""
    return f"Solver {turn.actor} tries {maker} #{turn.ticket}{stale}."


def judging(turn: Turn, delta: str, unchecked: str = "", has_overloads: bool = False) -> str:
    """``delta`` has a sign unless it is 0. ``unchecked`` is a breach that was let through."""
    assert turn.change is not None
    if turn.verdict in _ENDINGS:
        return _ENDINGS[turn.verdict]
    if not turn.change.actions:
        return "It is empty, so the routes stay as they are."
    fits = f"Nobody notices that {unchecked}. It" if unchecked else "It fits and"
    if has_overloads:
        fits = "The capacity is elastic here, so overloads count too. It"
    effect = {"+": f"costs {delta[1:]} more", "0": "costs the same"}.get(
        delta if delta == "0" else delta[0], f"saves {delta[1:]}"
    )
    if turn.verdict == Verdict.REJECTED:
        return f"{fits} {effect}. Annealing rejects it, so it is undone."
    if turn.verdict == Verdict.NEW_BEST:
        return f"{fits} {effect}: a new best solution."
    return f"{fits} {effect}. Annealing accepts it."


def resource(conflict: Conflict) -> str:
    """What the two changes both needed."""
    return {"lateness": "time", "length": "time", "fleet": "vehicle"}.get(conflict.limit, "room")


def discarding(conflict: Conflict, names: Sequence[int] | None = None) -> str:
    """``names`` has the number by which the reader knows each vertex."""
    if not conflict.limit:
        return "It is discarded, though a check of its routes finds no fault."

    def named(customers: Sequence[int]) -> str:
        return _customers([names[c] for c in customers] if names else customers)

    text = f"Conflict: {conflict.sentence}, so the change is discarded."
    if conflict.culprit is None:
        return text
    who = f"Solver {conflict.culprit.solver}'s #{conflict.culprit.ticket}"
    if conflict.taken:
        return f"{text} {who} took the {resource(conflict)}, with {named(conflict.taken)}."
    return (
        f"{text} It fitted until {who[0].lower()}{who[1:]} moved {named(moved(conflict.culprit))}."
    )
