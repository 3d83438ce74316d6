"""The report: a folder made from the rows alone."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from filo2x.bench import latex, tables
from filo2x.bench.cautions import cautions
from filo2x.bench.comparison import comparisons, differences_table
from filo2x.bench.markup import Table, escape, one_line
from filo2x.bench.prediction import prediction_table
from filo2x.bench.rows import Row
from filo2x.bench.significance import significance
from filo2x.bench.spreadsheet import as_csv
from filo2x.bench.study import Study
from filo2x.system.files import FilePath, check_writable, named_errors
from filo2x.system.rescuing import rescuing

SUFFIXES = (".md", ".csv", ".tex", ".png", ".pdf", ".svg")
"""Of the files in a report."""


def write_report(rows: Sequence[Row], folder: FilePath, *, baseline: str | None = None) -> str:
    """Write a report into a folder, and return a short summary.

    The folder gets ``report.md``, ``report.tex``, ``runs.csv``, each table in LaTeX, and each
    figure as PNG, PDF and SVG. ``baseline`` names what the settings are tested against, as
    ``filo2x bench --baseline`` does.
    """
    from filo2x.bench.plots import PICTURES

    study, folder = Study(rows, baseline), Path(folder)
    with named_errors(folder, "create"):
        (folder / "tables").mkdir(parents=True, exist_ok=True)
    headline = [tables.gaps(study), tables.against_filo2(study), tables.speedups(study)]
    headline += [tables.beside_the_paper(study), differences_table(study)]
    analysis = [tables.phases(study), tables.synchronization(study)]
    analysis += [significance(study), prediction_table(study)]
    details = [*tables.against_filo2_by_instance(study), *tables.by_instance(study)]
    log = [tables.failures(study), tables.provenance(study)]
    remarks = [one_line(f"Caution: {caution}.") for caution in cautions(study)]
    remarks += map(str, comparisons(study))
    searches = study.searches_sentence()
    headline, analysis, details = (
        _with_note(group, escape(searches)) for group in (headline, analysis, details)
    )
    pictures = [replace(p, note=f"{p.note} {escape(searches)}".strip()) for p in PICTURES]
    drawn = [(picture, files) for picture in pictures if (files := picture.files(study))]

    markdown = ["# Benchmark report", *map(escape, remarks)]
    markdown += [table.markdown() for table in headline + analysis if table.body]
    markdown += [picture.markdown() for picture, _ in drawn]
    markdown += [table.markdown() for table in details + log if table.body]
    texts = {"report.md": "\n\n".join(markdown) + "\n"}
    figures = [latex.figure(picture.name, picture.title, picture.note) for picture, _ in drawn]
    typeset = [table for table in headline + analysis + details if table.body]
    texts |= latex.files(remarks, typeset, figures)
    with rescuing() as write:
        for name, text in texts.items():
            write(folder / name, text.encode())
        write(folder / "runs.csv", as_csv(study))
        for _, files in drawn:
            for name, content in files.items():
                write(folder / name, content)
    plain = [table.plain() for table in headline if table.body]
    return "\n\n".join(filter(None, [*plain, one_line(searches), *remarks]))


def _with_note(group: Sequence[Table], sentence: str) -> list[Table]:
    return [replace(table, note=f"{table.note} {sentence}".strip()) for table in group]


def check_report(folder: Path) -> None:
    """Fail before the runs, and not after them, if a file of the report cannot be written."""
    from filo2x.bench.figures import FORMATS
    from filo2x.bench.plots import PICTURES

    figures = [f"{picture.name}.{kind}" for picture in PICTURES for kind in FORMATS]
    for name in ("report.md", "report.tex", "runs.csv", *figures):
        check_writable(folder / name)
