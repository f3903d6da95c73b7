"""A progress bar on standard error, if that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(first_words: str) -> Iterator[Callable[[float, str], None]]:
    """Yields a function that takes the share done and what to say."""
    if not sys.stderr.isatty():
        yield lambda done, words: None
        return
    from rich import progress as rich
    from rich.console import Console

    columns = rich.TextColumn("{task.description}", markup=False), rich.BarColumn(), rich.TimeElapsedColumn()
    with rich.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(first_words, total=1)
        yield lambda done, words: bar.update(task, completed=done, description=words)
