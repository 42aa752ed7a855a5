"""The subcommands. Each module here has a function `command`, and gives it its own name.

A module imports only typer and this file at its top, so that `--help` answers at once. `InputError`
ends a command with status 2 and `StudyWarning` goes to standard error; `stochpile.cli` sees to both.
"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stochpile.errors import InputError

if TYPE_CHECKING:
    from stochpile.study.study import Study

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study's YAML or JSON file.")]
ResultFolder = Annotated[
    str, typer.Argument(metavar="RESULT", help="The folder that 'run' wrote, or its URL.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, in m, kN and kPa.")]
Units = Annotated[str | None, typer.Option(metavar="si|us", help="The units in which results are shown.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Replace an input, as in pile.length=25."),
]


def load_study(file: Path, settings: list[str] | None = None, **options: object) -> "Study":
    """A study with `--set` applied, and then each option that was given, by its path."""
    from stochpile.study.load import load
    from stochpile.study.reading.document import from_python, from_text

    overrides = {}
    for setting in settings or ():
        path, equals, value = setting.partition("=")
        if not (equals and path.strip() and value.strip()):
            raise InputError(f"'{setting}' must be PATH=VALUE, as in pile.length=25.", "--set")
        overrides[path] = from_text(value, f"--set {path}")
    for path, option in options.items():
        if option is not None:
            overrides[path] = from_python(option, f"--{path.rpartition('.')[2]}")
    return load(file, overrides)


def print_json(value: object) -> None:
    """Strict JSON: what is not a finite number is null."""
    from stochpile.report.plain import strict

    print(json.dumps(strict(value), indent=2, allow_nan=False))
