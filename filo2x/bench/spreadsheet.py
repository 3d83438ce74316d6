"""The rows as one flat CSV table."""

import json
from collections.abc import Iterable
from dataclasses import asdict

from filo2x.bench.study import Study
from filo2x.formats.spreadsheets.cells import csv_for_excel
from filo2x.result import PHASES

_MEASURES = (
    *("seed", "cost", "gap", "routes", "wall_seconds", "peak_bytes", "granted_seconds"),
    *("iterations", "discarded", "discard_rate", "sync_share", "started", "error"),
)


def as_csv(study: Study) -> bytes:
    table: list[Iterable[object]] = []
    for at, row in enumerate(study.rows):
        case, setting = asdict(row.instance), asdict(row.setting)
        setting["parameters"] = json.dumps(row.setting.parameters, sort_keys=True)
        setting["iteration_limit"] = setting.pop("iterations")
        search, rules = setting.pop("search"), setting.pop("rules")
        cells = {"instance": case.pop("name"), **case, **setting}
        cells |= {name: getattr(row, name) for name in _MEASURES}
        cells |= {f"{name}_seconds": row.seconds.get(name) for name in PHASES}
        # New columns go last, as scripts may count them.
        cells |= {"search": search, "rules": rules.get("name"), "rules_digest": rules.get("digest")}
        if at == 0:
            table.append(cells.keys())
        table.append(cells.values())
    return csv_for_excel(table)
