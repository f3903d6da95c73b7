"""Wall time and memory of whole commands on everyday duties, each in a process of its own. Needs Linux or macOS."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import tomli_w
from duties import DUTIES
from tables import machine, markdown

FIRST_FRONT = """
import os, sys, optidrive
optidrive.solve(sys.argv[1], progress=lambda now: now.designs and os._exit(0))
"""


def measured(*arguments: str, **environment: str) -> tuple[str, float, float]:
    """What Python printed, given these arguments; its seconds and megabytes."""
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([sys.executable, *arguments], stdout=output, env=os.environ | environment)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        return output.read(), seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def solved(path: Path, study: dict[str, Any], **environment: str) -> tuple[dict[str, Any], float, float]:
    """The result of the study, which is saved at `path`; the command's seconds and megabytes."""
    path.write_text(tomli_w.dumps(study))
    text, seconds, megabytes = measured("-m", "optidrive", "solve", str(path), "--json", **environment)
    return json.loads(text), seconds, megabytes


class Run(NamedTuple):
    seconds: float
    megabytes: float
    result: dict[str, Any]
    first_front: float | None


def run_of(path: Path, study: dict[str, Any]) -> Run:
    result, seconds, megabytes = solved(path, study)
    first = measured("-c", FIRST_FRONT, str(path))[1] if result["designs"] else None
    return Run(seconds, megabytes, result, first)


def span(values: Iterable[float | None]) -> str:
    """From the least to the greatest that is known."""
    known = sorted(value for value in values if value is not None)
    return "-".join(dict.fromkeys(f"{value:.1f}" for value in known[:1] + known[-1:]))


def table_of_duties(path: Path, names: list[str], extra: dict[str, Any], count: int) -> None:
    """The duties take turns, so that a slow spell of the machine meets them alike."""
    runs: dict[str, list[Run]] = {name: [] for name in names}
    for name in names * count:
        runs[name].append(run := run_of(path, DUTIES[name] | extra))
        print(name, run.result["status"], run.result["stopped"] or "", f"{run.seconds:.1f}", file=sys.stderr)
    rows = [
        [
            name,
            " or ".join(sorted({run.result["status"] for run in own})),
            span(100 * run.result["gap"] for run in own if run.result["gap"]),
            max(len(run.result["designs"]) for run in own),
            span(run.first_front for run in own),
            span(run.seconds for run in own),
            f"{max(run.megabytes for run in own):.0f}",
        ]
        for name, own in runs.items()
    ]
    print(markdown(["Duty", "Status", "Gap %", "Designs", "First front, s", "Seconds", "MB"], rows))
    print(
        f"The median is {span(median(run.seconds for run in turn) for turn in zip(*runs.values(), strict=True))} s."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(DUTIES), help="of the duties to run")
    parser.add_argument("--scope", choices=["gearbox", "elements"], default="gearbox")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--runs", type=int, default=1, help="of each duty")
    parser.add_argument(
        "--first-run", action="store_true", help="time the first duty with an empty cache, and again"
    )
    asked = parser.parse_args()
    extra = {"scope": asked.scope} | ({"search": {"threads": asked.threads}} if asked.threads else {})
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.toml"
        if asked.first_run:
            runs = [solved(path, DUTIES[asked.names[0]] | extra, NUMBA_CACHE_DIR=folder)[1] for _ in range(2)]
            print("With an empty cache {:.1f} s, and then {:.1f} s.".format(*runs))
        else:
            table_of_duties(path, asked.names, extra, asked.runs)
    print(f"`--help` takes {measured('-m', 'optidrive', '--help')[1]:.1f} s. {machine('numba')}")


if __name__ == "__main__":
    main()
