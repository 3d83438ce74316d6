"""The user's own ids and names for the vertices, and the labels of pandas objects."""

from collections.abc import Iterable, Sequence
from typing import Any

from filo2x.errors import InputError, VertexError, excerpt, label

Labels = list[str]
_BY_POSITION = "to go by position, pass .to_numpy()"


def one_each(values: Iterable[object], size: int, field: str) -> Sequence[object]:
    plain = values.tolist() if hasattr(values, "tolist") else values
    listed = plain if isinstance(plain, range) else tuple(plain)
    if len(listed) != size:
        raise InputError(f"{field} must hold {size} entries, with the depot's, not {len(listed)}")
    return listed


def checked_ids(ids: Iterable[object] | None, size: int) -> Sequence[object]:
    """Ids must differ as text too, since that is how a table of routes holds them."""
    listed = range(size) if ids is None else one_each(ids, size, "ids")
    if not isinstance(listed, range) and len(set(map(str, listed))) < size:
        first: dict[str, int] = {}
        for vertex, identifier in enumerate(listed):
            if first.setdefault(str(identifier), vertex) != vertex:
                raise VertexError(f"the id {label(identifier)} is repeated", "ids", vertex)
    return listed


def label_text(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return f"{value:.0f}" if is_whole else str(value).strip()


def index_labels(index: Any) -> Labels | None:
    """None for a default index, and for what joining two of them leaves."""
    if not hasattr(index, "tolist"):
        return None
    found = index.tolist()
    are_numbers = all(type(own) is int for own in found)
    if are_numbers and (found == list(range(len(found))) or len(set(found)) < len(found)):
        return None
    return list(map(label_text, found))


def is_shuffle(labels: Labels) -> bool:
    """Whether they are the numbers from 0, in any order."""
    return bool(labels) and set(labels) == set(map(str, range(len(labels))))


def rows_of(own: Labels, wanted: Labels, field: str, leader: str) -> list[int] | None:
    """Where each wanted label stands, or None if they are in that order already."""
    if own == wanted:
        return None
    row_of = {text: row for row, text in enumerate(own)}
    for labels, other, here, there in ((own, wanted, field, leader), (wanted, own, leader, field)):
        seen: set[str] = set()
        known = set(other)
        for text in labels:
            if text in seen or text not in known:
                fault = "is repeated" if text in seen else f"is not in {there}"
                raise InputError(f"the label {excerpt(text)} of {here} {fault}: {_BY_POSITION}")
            seen.add(text)
    return [row_of[text] for text in wanted]
