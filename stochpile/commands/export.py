from pathlib import PurePath
from typing import Annotated

import typer

from stochpile.commands import ResultFolder
from stochpile.errors import InputError


def command(
    result: ResultFolder,
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="Ends in .nc, .csv, .xlsx or .vtu.")
    ] = None,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="The same as FILE.")] = None,
    kind: Annotated[str | None, typer.Option("--format", metavar="netcdf|csv|xlsx|vtk")] = None,
    node: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A node to write, such as samples; may be repeated."),
    ] = None,
) -> None:
    """Write a result as netCDF, CSV, xlsx or VTK.

    netCDF holds the whole tree, xlsx a sheet for each node but the samples, and CSV one node: by default
    the summary. VTK holds one sample on its finite-element mesh.
    """
    from stochpile.engine.store import folder_of, open_result
    from stochpile.io.places import delivered, place_of
    from stochpile.report.exports import SUFFIXES, export

    target = place_of(named) if (named := file or out) else None
    if kind is not None and kind.lower() not in SUFFIXES:
        raise InputError(f"choose from {', '.join(SUFFIXES)}.", "--format")
    if kind is not None:
        target, suffix = target or folder_of(place_of(result)), SUFFIXES[kind.lower()]
        if target.is_folder():
            target /= f"result{suffix}"
        elif not PurePath(target.name).suffix:
            target = target.parent / f"{target.name}{suffix}"
        if PurePath(target.name).suffix.lower() != suffix:
            raise InputError(f"{target} does not end in {suffix}.", "--format")
    if target is None:
        raise InputError("name the file to write, as in: stochpile export RESULT result.xlsx")
    tree = open_result(result)
    with delivered(target) as local:
        export(tree, local, node or ())
    print(target)
