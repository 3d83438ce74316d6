"""Lines and dots as a PNG, one pixel thin. A browser's Python has no Pillow to do this."""

import struct
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from filo2x.display.drawer.shapes import Dots, Lines

_WITH_A_PALETTE = 3


def png(shapes: Sequence[Lines | Dots], width: int, height: int) -> bytes:
    """The ground is transparent. Colours must have six digits."""
    colors = ["#000000", *dict.fromkeys(shape.color for shape in shapes)]
    pixels = np.zeros((height, width), np.uint8)
    for shape in shapes:
        if isinstance(shape, Dots):
            _plot(pixels, np.asarray(shape.points), colors.index(shape.color, 1))
        elif shape.paths:
            _trace(pixels, shape, colors.index(shape.color, 1))
    rows = np.pad(pixels, ((0, 0), (1, 0)))  # each starts with its filter, and 0 is none
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, 8, _WITH_A_PALETTE, 0, 0, 0),
        b"PLTE": bytes.fromhex("".join(color[1:] for color in colors)),
        b"tRNS": b"\0",
        b"IDAT": zlib.compress(rows.tobytes(), 9),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )


def _plot(pixels: NDArray[np.uint8], points: NDArray[np.float64], color: int) -> None:
    x, y = np.rint(points).astype(np.int64).reshape(-1, 2).T
    pixels[y, x] = color


def _trace(pixels: NDArray[np.uint8], lines: Lines, color: int) -> None:
    """All the edges take one step at a time together, and the short ones drop out."""
    paths = [np.asarray(path, np.float64) for path in lines.paths]
    _plot(pixels, np.concatenate(paths), color)
    at = np.concatenate([path[:-1] for path in paths])
    way = np.concatenate([path[1:] for path in paths]) - at
    left = np.ceil(np.abs(way).max(axis=1))
    step = way / np.maximum(left, 1)[:, None]
    while (goes_on := left > 1).any():
        at, step, left = (at + step)[goes_on], step[goes_on], left[goes_on] - 1
        _plot(pixels, at, color)
