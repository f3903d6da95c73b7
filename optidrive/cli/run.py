"""The commands `optidrive solve`, `check` and `refine`."""

import sys
import time
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from optidrive.cli.exits import INTERRUPTED, NO_DESIGN, NO_RESOURCES
from optidrive.cli.progress import progress_bar

if TYPE_CHECKING:
    from optidrive.optimisers.progress import Progress
    from optidrive.report.units import Display
    from optidrive.results.types import Result
    from optidrive.study.loader import StudySpec

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
OutFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Write the result's files there.")
]


class System(StrEnum):
    metric = "metric"
    inch = "inch"


Units = Annotated[System, typer.Option("--units", help="Of what is shown; JSON and CSV stay metric.")]


def solve(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml")],
    as_json: AsJson = False,
    out: OutFolder = None,
    units: Units = System.metric,
    every: Annotated[
        bool, typer.Option("--all", help="List every design that fits, not only the best.")
    ] = False,
) -> None:
    """Find the best designs for a duty, with proof."""
    started = time.monotonic()
    from optidrive.api.solve import solve_showing
    from optidrive.diagnosis.what_if import changed
    from optidrive.report.terminal import solve_text

    with progress_bar("Preparing options") as show:
        read = _loaded(study, out, "solve")
        result = solve_showing(
            changed(read, {"search.keep": "all"}) if every else read,
            lambda now: show(now.done, _in_words(now)),
            started=started,
        )
    _deliver(result, solve_text, as_json, out, units)


def _in_words(now: "Progress") -> str:
    gap = "" if now.gap is None else f", gap {100 * now.gap:.1f} %"
    return f"{now.activity}: {now.designs} designs{gap}" if now.designs else now.activity


def check(
    design: Annotated[Path, typer.Argument(metavar="DESIGN.toml")],
    as_json: AsJson = False,
    out: OutFolder = None,
    units: Units = System.metric,
    everything: Annotated[bool, typer.Option("--all", help="Show every check, size and assumption.")] = False,
) -> None:
    """Rate one design, and show the margins that decide."""
    from optidrive.api.check import check as check_design
    from optidrive.report.terminal import check_text

    as_text = partial(check_text, everything=everything)
    _deliver(check_design(_loaded(design, out, "check")), as_text, as_json, out, units)


def refine(
    design: Annotated[Path, typer.Argument(metavar="DESIGN.toml")],
    objective: Annotated[
        str | None, typer.Option(metavar="NAME", help="Improve this alone, at the cost of the others.")
    ] = None,
    as_json: AsJson = False,
    out: OutFolder = None,
    units: Units = System.metric,
) -> None:
    """Trim a design's face widths, shifts and helix angles."""
    from optidrive.api.refine import refine as refine_design
    from optidrive.report.terminal import check_text, wrapped

    def as_text(result: "Result", display: "Display") -> str:
        return f"{wrapped(result.recommendation)}\n\n{check_text(result, display, everything=True)}"

    _deliver(refine_design(_loaded(design, out, "refine"), objective=objective), as_text, as_json, out, units)


def _loaded(path: Path, out: Path | None, command: Literal["solve", "check", "refine"]) -> "StudySpec":
    """The study, once it is known that the command's result could be written."""
    from optidrive.study.loader import read_spec

    study = read_spec(path)
    if out:
        from optidrive.report.folder import check_folder

        check_folder(study, out, command)
    return study


def _deliver(
    result: "Result",
    as_text: Callable[["Result", "Display"], str],
    as_json: bool,
    out: Path | None,
    units: System,
) -> None:
    from optidrive.report.formats import result_json
    from optidrive.report.units import Display

    is_void = result.stopped in ("interrupted", "memory") and not result.designs
    try:
        if out and not is_void:
            from optidrive.report.folder import write_folder

            write_folder(result, out, Display(units.value))
    finally:
        sys.stdout.write(result_json(result) if as_json else as_text(result, Display(units.value)) + "\n")
    if out and not as_json:
        print(f"\nWrote nothing to {out}" if is_void else f"\nWrote the result to {out}")
    if result.stopped == "interrupted":
        raise typer.Exit(INTERRUPTED)
    if is_void:
        raise typer.Exit(NO_RESOURCES)
    if result.status in ("fail", "unrated") or not result.designs:
        raise typer.Exit(NO_DESIGN)
