"""The names that a picture's file may have."""

from pathlib import Path

from filo2x.errors import InputError
from filo2x.system.files import FilePath, check_writable


def picture_format(path: FilePath) -> str:
    """Check that a picture can be written there, and return its format."""
    from matplotlib.backend_bases import FigureCanvasBase

    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FigureCanvasBase.get_supported_filetypes() or kind == "pgf":
        raise InputError("a picture's name must end in .png, .svg, .pdf or the like", path)
    check_writable(path)
    return kind
