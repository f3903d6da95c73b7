"""The command line. Commands import what they need when they run, so that --help is quick."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

from optidrive.cli import bench, catalog, export, init, ratio, run, schema, serve, speeds, stepped, sweep
from optidrive.cli.exits import BAD_INPUT, NO_RESOURCES, shortage
from optidrive.inputs.errors import InputError

_YOUNG_OBJECTS = 50_000  # between collections; imports and tracing make many that are no garbage

app = typer.Typer(
    help="From a duty to the proven Pareto front of mechanical transmissions.",
    epilog="To start: optidrive init, then optidrive solve study.toml --out result",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(serve.serve)
app.command()(init.init)
app.command()(run.solve)
app.command()(run.check)
app.command()(run.refine)
app.command()(ratio.ratio)
app.command()(speeds.speeds)
app.command()(stepped.stepped)
app.command()(sweep.sweep)
app.command()(export.export)
app.command()(bench.bench)
app.command()(catalog.catalog)
app.command()(schema.schema)


def _show_version(asked: bool) -> None:
    if asked:
        from optidrive.version import version

        print(f"optidrive {version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """The options that stand before a command."""


def main() -> None:
    """Run a command. Bad input and a lack of memory or disk end it with a message and a code of their own."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # or Python would look for garbage before it ends
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would spin beside those of the search
    try:
        try:
            app(prog_name="optidrive")
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except InputError as error:
        _end(error.problems, NO_RESOURCES if shortage(error) else BAD_INPUT)
    except (Exception, SystemExit) as error:  # Typer turns a closed pipe into exit code 1
        if (lacking := shortage(error)) is None:
            raise
        _end([lacking], NO_RESOURCES)


def _end(problems: Iterable[str], code: int) -> NoReturn:
    with suppress(OSError):
        for problem in problems:
            print(f"error: {problem}", file=sys.stderr)
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:  # Python would try again at exit, and then change the exit code
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(code)
