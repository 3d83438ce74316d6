"""The instance that a recording holds, so that it outlives every change to the readers."""

import contextlib
import hashlib
import itertools
import json
import math
import numbers
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from filo2x.model.instance import Instance, arguments_of

_PIECE = 1 << 24
_TYPES = ("<f8", "<f4", "<i8")


def file_digests(sources: Iterable[object]) -> list[str]:
    """Of those that are files. A pipe cannot be read a second time."""
    digests = []
    for source in sources:
        if isinstance(source, str | os.PathLike) and Path(source).is_file():
            with contextlib.suppress(OSError), Path(source).open("rb") as file:
                digests.append(hashlib.file_digest(file, "sha256").hexdigest())
    return digests


def pieces_of(instance: Instance) -> Iterator[bytes]:
    """JSON with the arguments of ``Instance``, and then the bytes of those that are arrays."""
    arguments = arguments_of(instance, {})
    arrays = {
        name: np.ascontiguousarray(values, values.dtype.newbyteorder("<"))
        for name, values in arguments.items()
        if isinstance(values, np.ndarray)
    }
    arguments = {name: value for name, value in arguments.items() if name not in arrays}
    if isinstance(ids := instance.ids, range):
        arguments["ids"] = {"start": ids.start, "stop": ids.stop, "step": ids.step}
    shapes = {name: [values.dtype.str, *values.shape] for name, values in arrays.items()}
    head = {"arguments": arguments, "arrays": shapes, "files": file_digests(instance._files)}
    yield json.dumps(head, default=_plain).encode()
    for values in arrays.values():
        flat = values.reshape(-1).view(np.uint8)
        yield from (flat[at : at + _PIECE].tobytes() for at in range(0, len(flat), _PIECE))


def _plain(value: object) -> object:
    return int(value) if isinstance(value, numbers.Integral) else str(value)


def files_in(head: bytes) -> list[str]:
    return list(json.loads(head)["files"])


def instance_in(pieces: Iterator[bytes]) -> Instance:
    head = json.loads(next(pieces))
    arguments: dict[str, Any] = dict(head["arguments"])
    if isinstance(ids := arguments["ids"], dict):
        arguments["ids"] = range(ids["start"], ids["stop"], ids["step"])
    for name, (kind, *shape) in dict(head["arrays"]).items():
        if kind not in _TYPES or any(type(length) is not int for length in shape):
            raise ValueError("an array has the wrong type")
        count = -(-math.prod(shape) * np.dtype(kind).itemsize // _PIECE)
        content = b"".join(itertools.islice(pieces, count))
        arguments[name] = np.frombuffer(content, kind).reshape(shape)
    return Instance(**arguments)
