"""What commands share: their two streams, progress, and common options."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from isosim.report.terminal import literal

AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object; write no file unless --out is given.")
]
ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="A scenario or model file.")]

_messages = Console(stderr=True)
_QUIET_SECONDS = 2.0


def output() -> Console:
    console = Console()
    return console if console.is_terminal else Console(width=110)


def tell(text: str) -> None:
    _messages.print(literal(text), soft_wrap=True)


def tell_written(paths: Sequence[Path]) -> None:
    tell("Wrote " + ", ".join([str(paths[0]), *(path.name for path in paths[1:])]))


class Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@contextmanager
def progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal; elsewhere a line now and then, once the work proves long."""
    columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=_messages, transient=True, disable=not _messages.is_terminal) as bar:
        task = bar.add_task("Preparing", total=None)
        passes, finished, told = 0, True, time.monotonic()

        def update(done: int, planned: int) -> None:
            nonlocal passes, finished, told
            if finished:
                passes += 1
                bar.reset(task, description=f"Pass {passes}", total=planned)
            finished = done == planned
            bar.update(task, completed=done)
            if bar.disable and not finished and time.monotonic() - told > _QUIET_SECONDS:
                told = time.monotonic()
                tell(f"Pass {passes}: {done} of {planned} runs")

        yield update
