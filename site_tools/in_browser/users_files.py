"""A user's file and form, read as the command would, with all that the page shows of the reading.

The page sends its whole ``input`` with each call, so nothing is lost if Python starts afresh:
``stops`` and ``matrix``, each a file's ``name`` and its ``content`` in base 64; ``options``, the
texts of the fields; and ``columns``, pairs of a role and a heading.
"""

import base64
import contextlib
import functools
import json
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from filo2x.display.geometry import fitted as fitted_points
from filo2x.display.markup import shortened
from filo2x.display.summaries import instance_facts
from filo2x.errors import InputError, SolverWarning, label
from filo2x.formats.reading import loaded
from filo2x.formats.spreadsheets.column_choices import Choices, read_choices
from filo2x.formats.unused import UNUSED
from filo2x.model.distortion import warn_of_distortion, warn_of_lost_directions
from filo2x.model.fitting import fitted, require_solvable
from filo2x.model.instance import Instance
from filo2x.model.options import InputOptions
from filo2x.model.plausibility import warn_of_free_arcs

from . import form
from .column_list import column_list
from .field_names import Piece, in_page_words

Data = dict[str, Any]

MAP_SIDE = 2**16 - 1
_NO_SCIPY = (
    "its points are in another order than the stops, and a browser cannot match them: "
    "put the stops in the order of the request, or install filo2x"
)


@dataclass
class Reading:
    files: list[str] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices)
    instance: Instance | None = None
    """It may be there beside a refusal, if it was read and cannot be solved."""
    refusal: str | None = None
    warnings: list[str] = field(default_factory=list)
    columns: Data | None = None

    def worded(self, message: str) -> list[Piece]:
        return in_page_words(message, self.files)

    def solvable(self) -> Instance:
        if self.refusal is not None or self.instance is None:
            raise InputError(self.refusal or "")
        return self.instance


@contextlib.contextmanager
def hearing(heard: list[str]) -> Iterator[None]:
    """Add each new warning to the list, also if the block fails."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SolverWarning)
        try:
            yield
        finally:
            said = (str(each.message) for each in caught if each.category is SolverWarning)
            heard += [message for message in dict.fromkeys(said) if message not in heard]


def reading_of(given: Data) -> Reading:
    return _reading(json.dumps(given, sort_keys=True))


@functools.lru_cache(1)
def _reading(text: str) -> Reading:
    given, reading = json.loads(text), Reading()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        stops, matrix = (_saved(given.get(kind), reading.files) for kind in ("stops", "matrix"))
        assert stops is not None
        try:
            with hearing(reading.warnings):
                _read(reading, stops, matrix, given)
        except InputError as error:
            reading.refusal = str(error)
        except ModuleNotFoundError as error:
            if not str(error.name).startswith("scipy"):
                raise
            reading.refusal = f"{matrix}: {_NO_SCIPY}"
        is_read = reading.instance is not None
        reading.columns = column_list(reading.choices, stops, is_read)
    return reading


def _saved(file: Data | None, names: list[str]) -> str | None:
    """Under its own name, which the messages give, and which may state the unit of a matrix."""
    if file is None:
        return None
    path = Path(Path(file["name"]).name)
    if path.name in names:
        path = "the matrix" / path
        path.parent.mkdir()
    path.write_bytes(base64.b64decode(file["content"]))
    names.append(str(path))
    return str(path)


def _read(reading: Reading, stops: str, matrix: str | None, given: Data) -> None:
    columns: dict[str, list[str]] = {}
    for role, heading in given["columns"]:
        columns.setdefault(role, []).append(heading)
    keywords = form.keywords_of(given["options"]) | {"matrix": matrix, "columns": columns or None}
    options = InputOptions.of(keywords)
    reading.choices = read_choices(options.columns)
    reading.instance = loaded(stops, options, reading.choices)
    # What `solve` would say at its start, so that it is said before the user waits.
    reading.instance = instance = fitted(reading.instance, "extended")
    require_solvable(instance)
    for warn in (warn_of_distortion, warn_of_free_arcs, warn_of_lost_directions):
        warn(instance)


def described(reading: Reading) -> Data:
    instance = reading.instance
    return {
        "refusal": reading.refusal and reading.worded(reading.refusal),
        "warnings": list(map(reading.worded, reading.warnings)),
        "account": [
            [subject, reading.worded(words)]
            for subject, words in (_account(instance) if instance else ())
        ],
        "columns": reading.columns,
        "fields": form.fields(instance, reading.choices.findings.units),
        "units": reading.choices.findings.units,
        "map": instance and map_of(instance),
    }


def _account(instance: Instance) -> Sequence[tuple[str, str]]:
    """Only the reader of tables gives one of its own."""
    lines = [line.partition(": ") for line in instance.understood]
    own = [(subject.capitalize(), words) for subject, _, words in lines]
    if instance.understood and not instance.understood[0].startswith(UNUSED):
        return own
    facts = [(subject, str(words)) for subject, words in instance_facts(instance)]
    return [*(dict(facts) | {"Depot": label(instance.ids[0])} | dict(own)).items()]


def map_of(instance: Instance) -> Data:
    names = instance.names or [""] * len(instance.ids)
    return {
        "points": fitted_points(instance.positions(), MAP_SIDE).tolist(),
        "ids": list(map(str, instance.ids)),
        "names": list(map(shortened, names)),
        "open": instance.open_routes,
        "estimated": instance.coordinates is None,
    }
