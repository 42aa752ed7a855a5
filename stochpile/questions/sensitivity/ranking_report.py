"""Which inputs matter most, by each method, and where methods disagree."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from stochpile.report import drawing
from stochpile.report.panels import Chart, Panel, Text
from stochpile.report.view import View

_MOST_INPUTS = 10
_MOST_CHARTS = 6
_MEANINGS = {
    "first_order": "Bars are the share of the variance that an input causes alone",
    "total_order": "Bars are the share of the variance in which an input has a part",
    "shapley": "Bars are Shapley effects: shares of the variance that add up to the whole, correlation included",
}


def _shown(view: View) -> str:
    return view.whole("sensitivity").attrs.get("shown", "first_order")


def _ranked(view: View, method: str, output: str) -> xr.Dataset:
    node = view.node("sensitivity")
    node = node[[name for name, values in node.items() if values.dims == ("method", "output", "input")]]
    own = node.sel({"method": method, "output": output})
    values = own[_shown(view)].values
    return own.isel(
        input=[index for index in np.argsort(-values, kind="stable") if np.isfinite(values[index])]
    )


def leading_inputs(view: View, method: str, output: str) -> list[tuple[str, float]]:
    if method not in view.whole("sensitivity")["method"].values:
        return []
    ranked = _ranked(view, method, output)
    return [
        (view.label(path), value)
        for path, value in zip(ranked["input"].values, ranked[_shown(view)].values, strict=True)
    ]


def _leaders(view: View, most: int) -> dict[str, dict[str, list[tuple[str, float]]]]:
    """By output, then by method."""
    found: dict[str, dict[str, list[tuple[str, float]]]] = {}
    for method in view.whole("sensitivity")["method"].values:
        for output in view.main_outputs(method, most):
            if leading := leading_inputs(view, method, output):
                found.setdefault(output, {})[method] = leading
    return found


def panels(view: View) -> Iterator[Panel]:
    for output, by_method in list(_leaders(view, 3).items())[:_MOST_CHARTS]:
        title = view.whole("statistics")[output].attrs["long_name"]
        bars = min(max(map(len, by_method.values())), _MOST_INPUTS)
        height = (0.75 + 0.27 * bars) * -(-len(by_method) // 2)
        caption = f"{_MEANINGS.get(_shown(view), 'Bars rank the inputs')}; whiskers are 95 % confidence."
        yield Chart(
            f"ranking-{output}",
            title + view.before_evidence,
            partial(_draw, view, output, list(by_method)),
            caption,
            height,
        )
        yield from _agreement(title, _alike(view, output, by_method))


def summary(view: View) -> Iterator[Panel]:
    case = f" in the case '{view.case}'" * bool(view.cases)
    for output, by_method in _leaders(view, 1).items():
        for method, leading in by_method.items():
            shares = "; ".join(f"{name} {100 * share:.0f} %" for name, share in leading[:3] if share >= 0.005)
            yield Text(f"{method}, scatter of {output}{case}: {shares or 'no input acts alone'}")
        compared = _agreement(output, _alike(view, output, by_method))
        yield from (text for text in compared if "disagree" in text.text)


def _alike(
    view: View, output: str, by_method: dict[str, list[tuple[str, float]]]
) -> dict[str, list[tuple[str, float]]]:
    """None of them where the output stands for different modes of failure, which have no reason to agree."""
    methods = (each for each in view.description["methods"] if each["name"] in by_method)
    return by_method if len({each.get("modes", {}).get(output) for each in methods} - {None}) < 2 else {}


def _agreement(title: str, by_method: dict[str, list[tuple[str, float]]]) -> Iterator[Text]:
    if len(by_method) < 2:
        return
    firsts: dict[str, list[str]] = {}
    for method, leading in by_method.items():
        firsts.setdefault(leading[0][0], []).append(method)
    shares = {
        name: [dict(leading).get(name, 0.0) for leading in by_method.values()]
        for name, _ in next(iter(by_method.values()))
    }
    widest = max(shares, key=lambda name: np.ptp(shares[name]))
    least, most = 100 * min(shares[widest]), 100 * max(shares[widest])
    spread = (
        f" They differ most on '{widest}', from {least:.0f} to {most:.0f} %." if most - least >= 1 else ""
    )
    if len(firsts) == 1:
        yield Text(f"{title}: every method puts '{next(iter(firsts))}' first.{spread}")
    else:
        camps = "; ".join(f"'{name}' by {', '.join(methods)}" for name, methods in firsts.items())
        yield Text(f"{title}: the methods disagree on the leading input: {camps}.{spread}")


def _draw(view: View, output: str, methods: list[str], figure: "drawing.Figure") -> None:
    shown = _shown(view)
    for axes, method in zip(drawing.panel_grid(figure, len(methods), 2), methods, strict=True):
        ranked = _ranked(view, method, output).isel(input=slice(_MOST_INPUTS))
        values, places = 100 * ranked[shown].values, np.arange(ranked.sizes["input"])
        if shown != "total_order" and "total_order" in ranked and np.isfinite(ranked["total_order"]).any():
            axes.barh(
                places,
                100 * ranked["total_order"].values,
                0.6,
                color="white",
                edgecolor=drawing.COLOURS[0],
                label="With interactions",
            )
        axes.barh(places, values, 0.6, color=drawing.BAND, edgecolor=drawing.COLOURS[0], linewidth=0.6)
        if f"{shown}_low" in ranked:
            axes.hlines(
                places,
                100 * ranked[f"{shown}_low"].values,
                100 * ranked[f"{shown}_high"].values,
                color="black",
            )
        width = 24 if len(methods) > 1 else 48
        axes.set_yticks(
            places,
            [drawing.wrapped(view.label(path), width) for path in ranked["input"].values],
            fontsize=7.5,
        )
        axes.set(xlabel="Share of the variance (%)", xlim=(0, 100), ylim=(len(places) - 0.5, -0.5))
        axes.set_title(drawing.wrapped(method, width, 1))
        axes.grid(False, axis="y")
    drawing.legend_below(figure)
