"""The report: a folder made from the rows alone."""

from collections.abc import Sequence
from pathlib import Path

from filo2x.bench import tables
from filo2x.bench.markup import Table
from filo2x.bench.rows import Row
from filo2x.bench.significance import significance
from filo2x.bench.study import Study
from filo2x.formats.files import FilePath, named_errors, write_bytes


def write_report(rows: Sequence[Row], folder: FilePath) -> str:
    """Write ``report.md`` into a folder, and return a short summary."""
    study, folder = Study(rows), Path(folder)
    with named_errors(folder, "create"):
        folder.mkdir(parents=True, exist_ok=True)
    headline = [tables.gaps(study), tables.against_filo2(study), tables.speedups(study)]
    rest: list[Table] = [tables.phases(study), tables.synchronization(study), significance(study)]
    rest += [*tables.against_filo2_by_instance(study), *tables.by_instance(study)]
    rest += [tables.failures(study), tables.provenance(study)]
    parts = ["# Benchmark report", *(table.markdown() for table in headline + rest if table.body)]
    write_bytes(folder / "report.md", ("\n\n".join(parts) + "\n").encode())
    return "\n\n".join(table.plain() for table in headline if table.body)
