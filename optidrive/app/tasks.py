"""What a job can do: search, find the change that makes a design pass, and write the CAD files."""

import math
import time
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from optidrive import Progress, check, export, solve
from optidrive.app.entries import as_entries
from optidrive.app.jobs import Outcome, Task, Watch
from optidrive.app.study_files import Files, zipped
from optidrive.report.folder import write_folder
from optidrive.report.terminal import status_words
from optidrive.results.types import recommended_index

_OUT = Path("out")
_REPORT_INTERVAL = 0.1  # [s]


def search(study: Path, watch: Watch) -> Outcome:
    """Its files are those of `solve --out`, and a ZIP file of them all."""
    last, activity = -math.inf, ""

    def show(progress: Progress) -> None:
        nonlocal last, activity
        if watch.stop_asked or progress.activity != activity or time.monotonic() - last > _REPORT_INTERVAL:
            last, activity = time.monotonic(), progress.activity
            watch.report(asdict(progress))

    result = solve(study, progress=show)
    watch.is_ending.set()
    write_folder(result, _OUT)
    files = _written()
    summary = {
        "status": result.status,
        "words": status_words(result),
        "designs": len(result.designs),
        "recommended": recommended_index(result) + 1,
        "mends": [[_change(key.split("."), value) for key, value in mend.items()] for mend in result.loosen],
    }
    return Outcome(summary, files | {"result.zip": zipped(files)})


def repair(design: Path, _watch: Watch) -> Outcome:
    result = check(design)
    nearest, stages = result.nearest_pass, result.designs[0].stages
    changes = []
    for change in (nearest and nearest["changes"]) or ():
        index, key, value = change["stage"] - 1, change["key"], change["to"]
        (stage,) = as_entries({"stage": [{"kind": stages[index].kind, key: value}]})["stage"]
        changes.append({"path": ["stage", index, key], "entry": "" if value is None else stage[key]})
    return Outcome(
        {"mends": [changes] if changes else [], "load_share": nearest and nearest["load_share"]}, {}
    )


def cad(design: Path, watch: Watch, step: bool) -> Outcome:
    """Its file is a ZIP file of what `export` writes."""
    done = export(design, _OUT, step=step, progress=lambda _, words: watch.report({"activity": words}))
    verdict = [] if done.result.status == "pass" else [status_words(done.result)]
    return Outcome({"notes": [*verdict, *done.notes]}, {"cad.zip": zipped(_written())})


TASKS: dict[str, Task] = {
    "search": search,
    "repair": repair,
    "dxf": partial(cad, step=False),
    "step": partial(cad, step=True),
}


def _change(path: list[str], value: Any) -> dict[str, Any]:
    """A new value of a study's key, as the entry of its field."""
    entry: Any = value
    for step in reversed(path):
        entry = {step: entry}
    entry = as_entries(entry)
    for step in path:
        entry = entry[step]
    return {"path": path, "entry": "" if value is None else entry}


def _written() -> Files:
    paths = sorted(path for path in _OUT.rglob("*") if path.is_file() and not path.name.startswith("."))
    return {path.relative_to(_OUT).as_posix(): path.read_bytes() for path in paths}
