"""JSON as text, and the names of the documents that other programs write."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from filo2x.errors import InputError, excerpt
from filo2x.system.files import FilePath

_KINDS = (
    ({"features"}, "GeoJSON with no features"),
    ({"durations"}, "a matrix as OSRM returns it, which goes in --matrix beside a table of places"),
    ({"distances", "sources"}, "a matrix as OSRM returns it, which goes in --matrix"),
    (
        {"routes", "waypoints"},
        "an answer of OSRM's route service, where its table service is needed",
    ),
    ({"trips", "waypoints"}, "an answer of OSRM's trip service, where its table service is needed"),
    ({"routes"}, "a solution"),
    ({"vehicles", "jobs"}, "a problem for VROOM"),
    ({"vehicles", "shipments"}, "a problem for VROOM, with pickups"),
    ({"vehicles", "services"}, "a problem for GraphHopper or jsprit"),
    ({"plan", "fleet"}, "a problem in the pragmatic format"),
    ({"rows", "origin_addresses"}, "an answer of Google's Distance Matrix service"),
    ({"sources_to_targets"}, "a matrix of Valhalla"),
    ({"distance_matrix"}, "a matrix with no demands, for which --demand 1 gives each place one"),
    ({"cells", "nbformat"}, "a Jupyter notebook"),
)


def is_json(text: str) -> bool:
    """A heading or a title may start with a bracket too."""
    return re.match(r'\s*(\{\s*["}\']|\[\s*[\[{\]])', text[:1000]) is not None


def parsed(text: str, path: FilePath) -> Any:
    """An object a line counts as a list of them."""
    try:
        try:
            return json.loads(text, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or error.lineno == 1 or error.colno > 1:
                raise
            whole = "[" + re.sub(r"\}[ \t]*\n(?=\s*\{)", "},\n", text) + "]"
            return json.loads(whole, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"it is not valid JSON: {error.msg}", path, error.lineno) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {str(error)[:80]}", path) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {excerpt(key)} is repeated in an object")
    return found


def what_json_is(document: Any) -> str:
    if not isinstance(document, Mapping):
        is_matrix = isinstance(document, list) and document and isinstance(document[0], list)
        return "a JSON list of rows with no headings" if is_matrix else "JSON with no stops in it"
    if document.get("code", "Ok") != "Ok" and "message" in document:
        return f"an error of OSRM ({excerpt(str(document['message']), 80)})"
    for keys, kind in _KINDS:
        if keys <= document.keys():
            return kind
    return f"a JSON object with the keys {', '.join(excerpt(str(k)) for k in list(document)[:6])}"
