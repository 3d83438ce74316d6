"""The name of the search that keywords, a recording or a benchmark row stand for.

filo2x 0.1 had one search, and did not name it. filo2x 0.2 called it ``extended``, like its
strongest, and told the two apart by a number of ``shakes``. Today it is the search ``shakes``.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Choice(NamedTuple):
    search: str
    reason: str | None = None
    """Why the search is ``shakes``, if nobody asked for that."""


def search_named(
    keywords: Mapping[str, object], unsaid: str, obstacle: str | None = None
) -> Choice:
    """A keyword that is None counts as left out.

    ``unsaid`` is the search where no keyword chooses one. ``obstacle`` tells why the extended
    search cannot run, if it cannot.
    """
    search = keywords.get("search")
    if search not in (None, "extended"):
        return Choice(str(search))
    if keywords.get("shakes") is not None:
        return Choice("shakes")
    if search is None and keywords.get("far_neighbors") is not None:
        return Choice("shakes", "far_neighbors is given without a search")
    if search is None and unsaid != "extended":
        return Choice(unsaid)
    return Choice("shakes", obstacle) if obstacle else Choice("extended")
