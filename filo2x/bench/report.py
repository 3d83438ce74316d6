"""The report: a folder made from the rows alone."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from filo2x.bench import tables
from filo2x.bench.prediction import prediction_table
from filo2x.bench.rows import Row
from filo2x.bench.significance import significance
from filo2x.bench.spreadsheet import as_csv
from filo2x.bench.study import Study
from filo2x.system.files import FilePath, check_writable, named_errors, rescuing

_LONGEST_LOAD_SECONDS = 8
"""Loading the compiled core takes about a second, and compiling it half a minute."""


def write_report(rows: Sequence[Row], folder: FilePath) -> str:
    """Write ``report.md``, its pictures and ``runs.csv`` into a folder. Return a short summary."""
    study, folder = Study(rows), Path(folder)
    with named_errors(folder, "create"):
        folder.mkdir(parents=True, exist_ok=True)
    headline = [tables.gaps(study), tables.against_filo2(study), tables.speedups(study)]
    analysis = [tables.phases(study), tables.synchronization(study)]
    analysis += [significance(study), prediction_table(study)]
    details = [*tables.against_filo2_by_instance(study), *tables.by_instance(study)]
    details += [tables.failures(study), tables.provenance(study)]
    cautions = [f"Caution: {caution}." for caution in _cautions(study)]
    parts = ["# Benchmark report", *cautions]
    parts += [table.markdown() for table in headline + analysis if table.body]
    with rescuing() as write:
        parts += _write_pictures(study, folder, write)
        parts += [table.markdown() for table in details if table.body]
        write(folder / "report.md", ("\n\n".join(parts) + "\n").encode())
        write(folder / "runs.csv", as_csv(study))
    return "\n\n".join([*(table.plain() for table in headline if table.body), *cautions])


def check_report(folder: Path) -> None:
    """Fail before the runs, and not after them, if a file of the report cannot be written."""
    from filo2x.bench.plots import PICTURES

    for name in ("report.md", "runs.csv", *(picture.file for picture in PICTURES)):
        check_writable(folder / name)


def _write_pictures(
    study: Study, folder: Path, write: Callable[[Path, bytes], None]
) -> Iterator[str]:
    from filo2x.bench.plots import PICTURES

    for picture in PICTURES:
        content, path = picture.png(study), folder / picture.file
        if content is not None:
            write(path, content)
            yield f"## {picture.title}\n\n{picture.note}\n\n![{picture.title}]({picture.file})"


def _cautions(study: Study) -> Iterator[str]:
    """What would make the tables mislead."""

    def is_crowded(row: Row) -> bool:
        cores = row.hardware.get("cores")
        return isinstance(cores, int) and row.setting.solvers > cores

    counts = {
        "failed": len(study.failed),
        "had more solvers than the machine has cores": sum(map(is_crowded, study.done)),
        "spent time compiling the core, which must have changed during the campaign": sum(
            row.seconds.get("compile", 0) > _LONGEST_LOAD_SECONDS for row in study.done
        ),
    }
    for what, count in counts.items():
        if count:
            yield f"{count:,} of {len(study.rows):,} runs {what}"
    if len({(row.hardware.get("cpu"), row.hardware.get("cores")) for row in study.done}) > 1:
        yield "the runs come from different machines, so their times may not compare"
    builds = {(row.setting, tuple(sorted(row.versions.items()))) for row in study.done}
    if len(builds) > len({setting for setting, _ in builds}):
        yield "a setting has runs of more than one version of the code; --label keeps them apart"
