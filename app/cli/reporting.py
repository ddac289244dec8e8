"""Warnings and progress, both on standard error."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click
from tqdm import tqdm

from ..engine.tasks import Progress


def warn(warnings: Iterable[str]) -> None:
    """Hold warnings until the command has succeeded, so that a failure is a single sentence."""
    click.get_current_context().meta.setdefault("warnings", []).extend(warnings)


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
