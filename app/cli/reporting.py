"""Warnings and progress, both on standard error."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click
from tqdm import tqdm

from ..engine.data.events import Event
from ..engine.tasks import Progress


def warn(warnings: Iterable[str]) -> None:
    """Hold warnings until the command has succeeded, so that a failure is a single sentence."""
    click.get_current_context().meta.setdefault("warnings", []).extend(warnings)


def warn_of_notes(notes: Iterable[tuple[Event, str]]) -> None:
    """The first few notes on events; the table that is written has them all."""
    noted = [f"CDP {event.cdp}, event {event.name}: {note}" for event, note in notes if note]
    warn(noted[:5] + [f"{len(noted) - 5} more events have a note in the table."] * (len(noted) > 5))


@contextmanager
def warnings_on_success() -> Iterator[None]:
    yield
    for warning in dict.fromkeys(click.get_current_context().meta.pop("warnings", [])):
        click.echo(f"Warning: {warning}", err=True)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    layout = "{desc} {percentage:3.0f}% {bar} {remaining} left"
    with tqdm(desc=title, total=1.0, bar_format=layout, disable=None, leave=False, delay=0.5) as bar:
        yield lambda fraction: bar.update(min(fraction, 1.0) - bar.n)
