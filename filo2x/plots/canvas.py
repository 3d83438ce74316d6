"""Where a plot goes: the caller's axes, a file, or a new pyplot figure."""

import io

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from filo2x.formats.pictures import picture_format
from filo2x.system.files import FilePath, write_bytes


def axes_for(path: FilePath | None, ax: Axes | None, size: tuple[float, float]) -> Axes:
    if path is not None:
        picture_format(path)
    if ax is not None:
        return ax
    if path is not None:
        return Figure(figsize=size, layout="constrained").add_subplot()
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def finished(ax: Axes, path: FilePath | None) -> Axes:
    if path is not None:
        content = io.BytesIO()
        ax.figure.figure.savefig(content, format=picture_format(path), dpi=150)
        write_bytes(path, content.getvalue())
    return ax
