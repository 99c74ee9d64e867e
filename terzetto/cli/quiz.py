"""`terzetto quiz`"""

import os
from pathlib import Path

import click

from common.switches import SCOPINGS
from terzetto.cli import complain, options
from terzetto.questions import sheets
from terzetto.questions.question import NoQuestion
from terzetto.questions.quiz import quiz
from terzetto.questions.setting import TOPICS
from terzetto.text.writing import write_file


@click.command()
@click.option("--topic", type=click.Choice(list(TOPICS)), help="Set new questions on this topic.")
@click.option(
    "--like", metavar="FILE", help="Make variants of your own question, written in pseudocode."
)
@click.option(
    "--count",
    type=options.POSITIVE,
    metavar="N",
    default=1,
    show_default=True,
    help="How many questions to set.",
)
@options.seed_option
@click.option(
    "--scoping",
    type=click.Choice(SCOPINGS),
    help=f"{options.SCOPING_HELP}  [default: chosen for each question; with --like, static]",
)
@options.pseudocode_options("chosen for each question; with --like, {}")
@click.option(
    "--to",
    type=click.Choice(["text", "latex", "moodle"]),
    help="The format of the question sheet.  [default: text]",
)
@click.option(
    "--key", metavar="FILE", help="Write the answers to this file, not after the questions."
)
@options.json_option
def command(
    topic: str | None,
    like: str | None,
    count: int,
    seed: int,
    to: str | None,
    key: str | None,
    as_json: bool,
    **switches: str | None,
) -> int:
    """Set "what does this print?" questions, with their wrong answers explained.

    Each question states its scoping, binding, passing and order, as far as they matter.
    """
    if (topic is None) == (like is None):
        raise click.UsageError("give either --topic or --like")
    if as_json and to:
        raise click.UsageError("give either --json or --to")
    if key and (as_json or to == "moodle"):
        raise click.UsageError(
            "--key is for text and LaTeX; JSON and Moodle XML always include the answers"
        )
    source = None if like is None else options.open_source(like, "pseudo")[0]
    if key and like and like != "-" and os.path.exists(key) and os.path.samefile(key, like):
        raise click.UsageError("--key would overwrite the program of --like")

    questions = []
    try:
        for question in quiz(topic, source, count, seed, switches):
            questions.append(question)
            if as_json:
                options.print_json(question.as_dict())
    except NoQuestion as error:
        return complain(str(error))
    if to == "moodle":
        print(
            sheets.moodle(questions, f"{topic or Path(like or '').stem}, seed {seed}, question"),
            end="",
        )
    elif not as_json:
        write = sheets.latex if to == "latex" else sheets.text
        if key:
            write_file(key, write(questions, sheet=False, key=True).encode())
        print(write(questions, sheet=True, key=not key), end="")
    return 0
