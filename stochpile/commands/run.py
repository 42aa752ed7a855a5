import os
import re
import sys
import warnings
from typing import Annotated

import typer

from stochpile.commands import AsJson, Settings, StudyFile, Units, load_study, print_json
from stochpile.errors import StudyWarning


def command(
    study: StudyFile,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="A folder or URL; default: results/<name>.")
    ] = None,
    samples: Annotated[str | None, typer.Option(metavar="N", help="Number of samples, such as 1e6.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N")] = None,
    settings: Settings = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads; default: all cores.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A dask scheduler.")] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Do not write report.html.")] = False,
    units: Units = None,
    as_json: AsJson = False,
) -> None:
    """Sample a study; write its result, summary and report."""
    loaded = load_study(
        study, settings, **{"sampling.samples": samples, "sampling.seed": seed, "units": units}
    )

    from stochpile.engine.folder import REPORT, SUMMARY
    from stochpile.engine.run import run
    from stochpile.io.places import delivered, place_of
    from stochpile.report import exports, page, terminal
    from stochpile.report.view import View

    out = out or os.path.join("results", re.sub(r"[^\w.-]+", "-", loaded.name)[:80].strip(".-") or "study")
    folder = place_of(out)
    if not as_json and sys.stdout.isatty() and sys.stderr.isatty():
        # The summary is about to show them on the same screen.
        warnings.simplefilter("ignore", StudyWarning)
    view = View(run(loaded, out, workers, scheduler))
    with delivered(folder / SUMMARY) as file:
        exports.write_summary(view, file)
    if as_json:
        print_json({**exports.summary_record(view), "out": str(folder)})
    else:
        terminal.print_summary(view)
    if not no_report:
        with delivered(folder / REPORT) as file:
            page.save(page.whole_page(view, forked=True), file)
    print(f"Written to {folder}" if no_report else f"Report: {folder / REPORT}", file=sys.stderr)
