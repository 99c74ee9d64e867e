"""`python -m playground FOLDER` builds the site there, and with `--serve` then serves it."""

from contextlib import suppress
from pathlib import Path
from threading import Event

import click

from playground.building import build, served


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--serve", "port", type=click.IntRange(0, 65535), help="A port of 127.0.0.1.")
def main(folder: Path, port: int | None) -> None:
    build(folder)
    print(f"Built {folder}/")
    if port is not None:
        with served(folder, port) as address, suppress(KeyboardInterrupt):
            print(f"The playground is at {address} until Ctrl-C.", flush=True)
            Event().wait()


if __name__ == "__main__":
    main()
