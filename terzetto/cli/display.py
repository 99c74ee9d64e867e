"""Printing what Rich lays out."""

from rich.console import Console, RenderableType


def show_rich(renderable: RenderableType, console: Console | None = None) -> None:
    console = console or Console()
    with console.capture() as captured:  # Rich would take a closed pipe into its own hands
        console.print(renderable)
    for line in captured.get().splitlines():
        print(line.rstrip())
