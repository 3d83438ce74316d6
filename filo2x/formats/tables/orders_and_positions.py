"""Orders on one sheet, and the positions of the customers on another, joined by id or name."""

import math
from dataclasses import replace

from filo2x.errors import excerpt
from filo2x.formats.matrices.cost_matrix import label_key
from filo2x.formats.spreadsheets.column_choices import Choices, same
from filo2x.formats.spreadsheets.headings import EARTH, PLANE, find_roles, roles_among
from filo2x.formats.spreadsheets.sheets import Sheet, texts_of
from filo2x.formats.spreadsheets.unused_columns import leave_lines
from filo2x.formats.tables.depot_rows import says_depot
from filo2x.formats.tables.place_rows import read_places
from filo2x.formats.tables.position_pairs import has_axes, with_pair_split
from filo2x.formats.unused import Unused


def joined(orders: Sheet, positions: Sheet, choices: Choices, depot: object) -> Sheet | None:
    """The orders with their customers' columns, after the depot. None if the two do not join."""
    if has_axes(orders, choices) or not has_axes(positions, choices):
        return None
    if (shared := _key_columns(orders, positions)) is None:
        return None
    noun = "the key" if positions.header_line is None else "the sheet"
    positions = replace(positions, where=f"{noun} {excerpt(positions.title)}")
    texts = orders.texts(shared[0])
    row_of = {label_key(t): row for row, t in enumerate(positions.texts(shared[1]))}
    for row, text in enumerate(texts):
        if label_key(text) not in row_of:
            cause = (
                f"{excerpt(text)} has no row in {positions.where}. Add one, or delete this order"
            )
            raise orders.error(cause, row)
    rows = [row_of[label_key(text)] for text in texts]
    idle = sorted(set(row_of.values()) - set(rows))
    depots = [row for row in idle if _is_depot(positions, row, depot)] or idle * (len(idle) == 1)
    if any(map(says_depot, texts)):
        depots = []
    if spare := len(idle) - len(depots):
        what = f"the places of {positions.where} that have no order ({spare:,})"
        choices.leave(Unused(what, "places without orders", None, orders.path))
    leave_lines(positions, choices)
    positions = with_pair_split(positions.only(depots + rows), choices)
    _require_positions(positions, choices)
    header = list(orders.header)
    columns = [[None] * len(depots) + list(column) for column in orders.columns]
    for at, (heading, cells) in enumerate(zip(positions.header, positions.columns, strict=True)):
        twins = [n for n, other in enumerate(orders.header) if same(heading, other)]
        for twin in [shared[0]] if at == shared[1] else twins:
            if at == shared[1] or texts_of(cells[len(depots) :]) == orders.texts(twin):
                columns[twin][: len(depots)] = cells[: len(depots)]
                break
        else:
            header.append(f"{positions.title}.{heading}" if twins else heading)
            columns.append(list(cells))
    key = orders.header[shared[0]]
    if "id" not in roles_among(header, choices) and not roles_among([key], choices):
        choices.named |= {} if choices.ignores(key) else {"id": key.strip()}
    lines = [orders.header_line or "depot"] * len(depots) + list(orders.places)
    has_formulas = orders.layout.has_formulas or positions.layout.has_formulas
    layout = replace(orders.layout, has_formulas=has_formulas)
    return replace(orders, header=header, columns=columns, places=lines, layout=layout)


def _key_columns(orders: Sheet, positions: Sheet) -> tuple[int, int] | None:
    """The column of each that names the customer: most orders are found by it, each once."""
    candidates = []
    for there, heading in enumerate(positions.header[:30]):
        keys = set(map(label_key, positions.texts(there)))
        roles = roles_among([heading], Choices())
        if len(keys) < len(positions.places) or roles - {"id", "name"}:
            continue
        for here, other in enumerate(orders.header[:30]):
            texts = orders.texts(here)
            found = sum(label_key(text) in keys for text in texts)
            # Numbers fit by chance, as those of the orders would, so their headings must agree.
            is_alike = same(heading, other) or same(
                other, f"{positions.title.rstrip('s')} {heading}"
            )
            is_meant = is_alike or not all(map(str.isdigit, texts)) or "customer" in other.lower()
            is_label = not roles_among([other], Choices()) - {"id", "name"}
            if 2 * found > len(texts) and is_meant and is_label:
                candidates.append((found, "customer" in other.lower(), is_alike, here, there))
    return max(candidates)[3:] if candidates else None


def _is_depot(positions: Sheet, row: int, given: object) -> bool:
    texts = texts_of([column[row] for column in positions.columns])
    return any(map(says_depot, texts)) if given is None else str(given) in texts


def _require_positions(positions: Sheet, choices: Choices) -> None:
    """Here, where a fault can still be given its own sheet and line."""
    named = {role: text for role, text in choices.named.items() if role in (*PLANE, *EARTH)}
    roles = find_roles(positions, choices.for_sheet(named))
    places = read_places(positions, {r: at for r, at in roles.items() if r in (*PLANE, *EARTH)}, {})
    for axis, values in places.values.items():
        for row, value in enumerate(values.tolist()):
            if not math.isfinite(value):
                raise positions.error(f"the {axis} is empty, or not finite", row)
