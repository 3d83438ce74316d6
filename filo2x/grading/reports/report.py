"""A submission's marks, and how they read in a terminal."""

import textwrap
from dataclasses import dataclass

from filo2x.grading.reports.feedback import as_html
from filo2x.grading.reports.marks import Failure as Failure
from filo2x.grading.reports.marks import Mark as Mark


@dataclass(frozen=True, kw_only=True, repr=False)
class Report:
    """What ``grade`` returns. Print it, or end a notebook's cell with it to see pictures too."""

    name: str
    """The file, or in a folder of submissions its name there."""
    assignment: str
    student: str = ""
    """The id that the file states."""
    lines: tuple[Mark, ...]
    """Each has a ``title``, the marks ``earned`` and ``possible``, and perhaps a ``failure``."""
    error: str = ""
    """Why the file could not be run at all."""
    borrowed: str = ""
    """A function of the package that did the student's work. It changes no marks."""
    score: float | None = None
    """The contest's mean gap, in percent."""
    output: str = ""
    """The start of what the submission printed."""
    note: str = ""
    """What else the student should know, such as that these are a variant's practice cases."""

    @property
    def earned(self) -> int:
        return sum(line.earned for line in self.lines)

    @property
    def possible(self) -> int:
        return sum(line.possible for line in self.lines)

    @property
    def passed(self) -> bool:
        """Full marks, and no flag."""
        return self.earned == self.possible and not self.error and not self.borrowed

    def headline(self) -> str:
        marks = f"{self.assignment}, {self.earned} of {self.possible}" if self.lines else "no marks"
        return f"{self.name}: {marks}" + ("" if self.score is None else f", gap {self.score:.3f}%")

    def remarks(self) -> list[str]:
        flag = f"FLAGGED: it calls {self.borrowed}, which is the package's own answer."
        said = {f"It did not run: {self.error}": self.error, flag: self.borrowed}
        return [remark for remark, holds in (said | {self.note: self.note}).items() if holds]

    def __str__(self) -> str:
        parts = [self.headline(), *self.remarks()]
        for line in () if self.error else self.lines:
            parts.append(f"{line.earned:3} / {line.possible:<3} {line.title}")
            if line.failure:
                parts.append(textwrap.indent(str(line.failure), " " * 10))
        if self.output.strip():
            parts += ["It printed:", textwrap.indent(self.output.rstrip(), "  ")]
        return "\n".join(parts)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        lines = () if self.error else self.lines
        return as_html(self.headline(), self.remarks(), lines, self.output)
