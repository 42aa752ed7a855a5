"""The report as one self-contained HTML page, and its figures alone."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import xarray as xr

from stochpile.io.places import delivered
from stochpile.io.text import replacing
from stochpile.report import in_parallel
from stochpile.report.drawing import to_figure, to_svg
from stochpile.report.panels import Chart, Panel
from stochpile.report.sections import sections
from stochpile.report.view import View
from stochpile.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["figures", "write_figures", "write_report"]


def render(
    title: str, subtitle: str, parts: Iterable[tuple[str, Iterable[Panel]]], forked: bool = False
) -> str:
    """A page of titled sections; those with no panel are left out."""
    import jinja2

    environment = jinja2.Environment(loader=jinja2.PackageLoader("stochpile.report"), autoescape=True)
    filled = [(heading, panels) for heading, found in parts if (panels := list(found))]
    charts = [panel for _, panels in filled for panel in panels if isinstance(panel, Chart)]
    ready = dict(zip(map(id, charts), in_parallel.drawn(charts), strict=True)) if forked else {}
    environment.filters |= {
        "svg": lambda chart: ready.get(id(chart)) or to_svg(chart, inline=True),
        "kind": lambda panel: type(panel).__name__,
    }
    return environment.get_template("page.html").render(
        title=title, subtitle=subtitle, sections=filled, version=__version__
    )


def save(html: str, file: str | os.PathLike[str]) -> None:
    with delivered(file) as local, replacing(local) as draft:
        draft.write_text(html, encoding="utf-8", errors="replace")


def write_report(
    tree: xr.DataTree,
    file: str | os.PathLike[str],
    units: str | None = None,
    design: Mapping[str, float | str] | None = None,
) -> None:
    """Write a result's report as one self-contained HTML page.

    Parameters
    ----------
    tree : a result, from `run` or `open_result`
    file : the page to write
    units : "si" or "us"; by default the study's own
    design : the swept values to draw, in m, kN and kPa, as in `{"pile.length": 20}`; by default the best design
        found, or else the first. `{"case": "flood"}` draws a load case other than the governing one
    """
    save(whole_page(View(tree, units, design)), file)


def whole_page(view: View, forked: bool = False) -> str:
    attributes, parts = view.tree.attrs, ((part.title, part.panels(view)) for part in sections(view))
    subtitle = "Reliability report. {samples} samples ({sampler}), seed {seed}.".format_map(attributes)
    return render(attributes["name"], subtitle, parts, forked)


def figures(
    tree: xr.DataTree, units: str | None = None, design: Mapping[str, float | str] | None = None
) -> dict[str, "Figure"]:
    """Every figure of a result's report, by name, as matplotlib figures.

    Parameters
    ----------
    tree : a result, from `run` or `open_result`
    units : "si" or "us"; by default the study's own
    design : the swept values to draw, in m, kN and kPa, as in `{"pile.length": 20}`; by default the best design
        found, or else the first. `{"case": "flood"}` draws a load case other than the governing one
    """
    return {name: to_figure(chart) for name, chart in _charts(View(tree, units, design)).items()}


def write_figures(
    tree: xr.DataTree,
    folder: str | os.PathLike[str],
    units: str | None = None,
    design: Mapping[str, float | str] | None = None,
) -> None:
    """Write every figure of a result's report to a folder, as SVG.

    Parameters
    ----------
    tree : a result, from `run` or `open_result`
    folder : where to write; files of the same names are replaced
    units : "si" or "us"; by default the study's own
    design : the swept values to draw, in m, kN and kPa, as in `{"pile.length": 20}`; by default the best design
        found, or else the first. `{"case": "flood"}` draws a load case other than the governing one
    """
    save_charts(list(_charts(View(tree, units, design)).values()), folder)


def save_charts(charts: Sequence[Panel], folder: str | os.PathLike[str]) -> None:
    with delivered(folder) as local:
        for name, chart in _named(charts).items():
            save(to_svg(chart), local / f"{name}.svg")


def _charts(view: View) -> dict[str, Chart]:
    return _named([panel for part in sections(view) for panel in part.panels(view)])


def _named(panels: Sequence[Panel]) -> dict[str, Chart]:
    """Under names that are safe for files, and all different."""
    charts: dict[str, Chart] = {}
    for chart in (panel for panel in panels if isinstance(panel, Chart)):
        name = re.sub(r"[^\w.-]+", "-", chart.name)[:100].strip(".-")
        charts[f"{name}-{len(charts)}" if name in charts else name] = chart
    return charts
