"""The one error for bad input, and the one warning."""

import os
import warnings


class InputError(ValueError):
    """Bad input or usage. The message names the file and line, where there is one."""

    def __init__(
        self, cause: str, path: str | os.PathLike[str] | None = None, line: int | None = None
    ) -> None:
        self.cause, self.path, self.line = cause, path, line
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + cause)


class VertexError(InputError):
    """A fault in one vertex's data. A reader turns the field and the indices into a line."""

    def __init__(self, cause: str, field: str = "", vertex: int = 0, column: int = 0) -> None:
        index = f"{vertex}, {column}" if field == "distances" else vertex
        super().__init__(f"{field}[{index}]: {cause}" if field else cause)
        self.reason, self.field, self.vertex, self.column = cause, field, vertex, column


class MissingCapacityError(InputError):
    """A file states no capacity, and none was given."""


class MissingDepotError(InputError):
    """A file does not tell which row is the depot, and none was given."""


class SolverWarning(UserWarning):
    """The run goes on, but its result may not be what the user expects."""


def warn(doubt: InputError | str) -> None:
    """Go on in spite of it. Given as an error, it names its file and line."""
    warnings.warn(str(doubt), SolverWarning, 3)


def excerpt(text: str, most: int = 40) -> str:
    """A piece of the user's text, safe to print on one line."""
    return repr(text if len(text) <= most else text[:most] + "…")


def label(identifier: object) -> str:
    """A vertex's id in a message."""
    return excerpt(identifier) if isinstance(identifier, str) else str(identifier)
