from typing import Annotated

import typer

from stochpile.commands import ResultFolder, Units


def command(
    result: ResultFolder,
    out: Annotated[
        str | None, typer.Option(metavar="FILE", help="Default: report.html in the folder.")
    ] = None,
    figures: Annotated[str | None, typer.Option(metavar="DIR", help="Also write each figure as SVG.")] = None,
    design: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH=VALUE", help="The swept design to draw, in m, kN and kPa; or case=NAME."),
    ] = None,
    units: Units = None,
) -> None:
    """Draw a stored result's report again."""
    from stochpile.engine.folder import REPORT
    from stochpile.engine.store import folder_of, open_result
    from stochpile.io.places import delivered, place_of
    from stochpile.report import page
    from stochpile.report.view import View

    chosen = {
        path.strip(): value.strip() for path, _, value in (entry.partition("=") for entry in design or ())
    }
    tree = open_result(result)
    file = place_of(out) if out else folder_of(place_of(result)) / REPORT
    file = file / REPORT if file.is_folder() else file
    with delivered(file) as local:
        page.save(page.whole_page(View(tree, units, chosen), forked=True), local)
    if figures:
        page.write_figures(tree, figures, units, chosen)
    print(file)
