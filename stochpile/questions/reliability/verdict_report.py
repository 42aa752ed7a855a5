"""The answer first: β and Pf of each limit by each method."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stochpile.questions.cases.report import governing_case
from stochpile.questions.sensitivity.ranking_report import leading_inputs
from stochpile.report.cases import beta_text
from stochpile.report.panels import Panel, Table, Text, number, per_cent
from stochpile.report.view import View

_ROWS_ON_A_SCREEN = 18
_DESIGNS_IN_A_TABLE = 60


def panels(view: View) -> Iterator[Panel]:
    rows = _judged(view)
    yield Text(_verdict(view, rows), "lead")
    if view.description["text"]:
        yield Text(view.description["text"])
    if view.axes:
        which = f"the cheapest design that passes by {view.best_by}" if view.best_by else "one design"
        yield Text(f"This and the drawings below are of {which}: {view.design_text()}.")
    if view.cases:
        text = f"The drawings and distributions below are of the case '{view.case}'."
        yield Text(
            f"β and Pf are for failure in any of the {len(view.cases)} load cases. " * bool(rows) + text
        )
    if rows:
        limits = "; ".join(f"{limit['name']}: {limit['text']}" for limit in view.description["limits"])
        yield _table(
            rows,
            f"Limits that must hold. {limits}. 'any' is failure by any of them. Ranges are 95 % confidence.",
        )
    if any(row.applies for row in rows) and view.free_axes:
        # A search has its own section next, which a long table would push out of sight.
        yield _designs(view, _ROWS_ON_A_SCREEN // 2 if view.has("design") else _DESIGNS_IN_A_TABLE)
    yield from (Text(str(note), "warning") for note in view.notes if note.kind == "warning")


def summary(view: View) -> Iterator[Panel]:
    rows = _judged(view)
    if any(row.applies for row in rows) and view.free_axes:
        yield _designs(view, _ROWS_ON_A_SCREEN // 2)
    if view.axes:
        yield Text(f"For {view.design_text()}:")
    if rows:
        shown = (
            rows if len(rows) <= _ROWS_ON_A_SCREEN else [row for row in rows if row.limit == "any"] or rows
        )
        caption = "In any load case. " * bool(view.cases) + "Each limit by itself is in summary.csv." * (
            shown is not rows
        )
        yield _table(shown, caption.strip())
    yield from _statuses(view)


def _statuses(view: View) -> Iterator[Text]:
    """One line for all the methods that have the same shares."""
    shares = view.node("status")["share"]
    case = f", case '{view.case}'" * bool(view.cases)
    alike: dict[str, list[str]] = {}
    for method in view.methods:
        own = shares.sel({"method": method})
        parts = [
            f"{name} {'> 99.9 %' if 0.999 < share < 1 else per_cent(share)}"
            for name, share in zip(own["status"].values, own.values, strict=True)
            if share
        ]
        alike.setdefault(", ".join(parts), []).append(method)
    yield from (Text(f"{', '.join(methods)}{case}: {text}") for text, methods in alike.items())


class Row(NamedTuple):
    method: str
    limit: str
    pf: float
    pf_low: float
    pf_high: float
    beta: float
    beta_low: float
    beta_high: float
    converged: float = 1

    @property
    def applies(self) -> bool:
        return not (math.isnan(self.pf) and math.isnan(self.pf_high))


def _judged(view: View) -> list[Row]:
    """A limit that names no method is listed for each, so that it shows where it cannot be judged.

    A method that other limits name is there for those, and is not listed for the rest.
    """
    node = view.node("reliability")
    figures = [node[name].values for name in Row._fields[2:] if name in node]
    bare = [
        limit["name"] for limit in view.description["limits"] if not all(of for of, _ in limit["outputs"])
    ]
    rows = [
        Row(method, limit, *(values[i, j] for values in figures))
        for i, method in enumerate(node["method"].values)
        for j, limit in enumerate(node["limit"].values)
    ]
    named = {of for limit in view.description["limits"] for of, _ in limit["outputs"]} | {"system"}
    return [row for row in rows if row.applies or (row.limit in bare and row.method not in named)]


def figures_of(row: Row) -> tuple[str, str, str, str]:
    """β, its range, Pf and its range; bounds where there is no estimate."""
    if not row.applies:
        return "not applicable", "", "", ""
    low, high = row.pf_low, row.pf_high
    if row.pf == 1:
        return f"< {row.beta_high:.2f}", "", f"> {number(low)}", ""
    if not row.pf > 0 or row.converged == 0:
        return f"> {row.beta_low:.2f}", "", f"< {number(high, 2)}", ""
    if not low < high:
        return f"{row.beta:.2f}", "", number(row.pf), ""
    betas = f"{row.beta_low:.2f} to {row.beta_high:.2f}".replace("inf", "∞")
    return f"{row.beta:.2f}", betas, number(row.pf), f"{number(low)} to {number(high)}"


def _table(rows: list[Row], caption: str) -> Table:
    cells = [[row.method, row.limit, *figures_of(row)] for row in rows]
    return Table(
        "", ["Method", "Limit", "β", "95 % range", "Pf", "95 % range"], cells, caption, text_columns=2
    )


def _verdict(view: View, rows: list[Row]) -> str:
    judged = [row for row in rows if row.applies]
    if not judged:
        return (
            "The study sets no limits, so there is no probability of failure. The outputs' scatter is below."
        )
    single = [row for row in judged if row.limit != "any"]
    worst, cause = (
        min(part, key=lambda row: np.nan_to_num(row.beta, nan=row.beta_low)) for part in (judged, single)
    )
    beta, _, pf, _ = (text if text[:1] in "<>" else f"= {text}" for text in figures_of(worst))
    text = f"The lowest reliability is β {beta} (Pf {pf}), by {worst.method}."
    if worst.converged == 0:
        text += " The estimate did not converge, so this is a bound."
    elif cause.pf > 0:
        case = governing_case(view, cause.method, cause.limit)
        text += f" The limit '{cause.limit}' governs" + (f", in the case '{case}'." if case else ".")
        outputs = next(
            limit["outputs"] for limit in view.description["limits"] if limit["name"] == cause.limit
        )
        for method, output in outputs[: case == view.case]:
            for name, _ in leading_inputs(view, method or cause.method, output)[:1]:
                text += f" The input that matters most to it: {name}."
    elif any(row.pf > 0 for row in single):
        text += (
            f" That is a bound: no sample fails the limit '{cause.limit}', and more samples would raise it."
        )
    else:
        text += " No failure was found, so this is a bound."
    return text + _missing_factors(view)


def _missing_factors(view: View) -> str:
    given = {entry["path"] for entry in view.description["inputs"]}
    without = [method for method in view.methods if f"{method}.model_factor" not in given]
    if not without or view.methods == ["formula"]:
        return ""
    which = "" if without == view.methods else f" for {', '.join(without)}"
    return f" The methods' own error is not included: no model factor was given{which}."


def _designs(view: View, most: int) -> Table:
    node, axes = view.whole("reliability"), view.free_axes
    node = node.sel({axis: value for axis, value in view.design.items() if axis not in axes})
    node = node.isel(method=node["beta"].notnull().any([*axes, "limit"]).values)
    beta = node["beta"].fillna(node["beta_low"]).fillna(np.inf)
    # An estimate that did not converge is a bound, as if nothing had failed.
    estimates = node["pf"].where(node["converged"] != 0, 0) if "converged" in node else node["pf"]
    governing = beta.argmin("limit")
    shape = (-1, node.sizes["method"])
    lowest, pf = (values.isel(limit=governing).values.reshape(shape) for values in (beta, estimates))
    lowest, pf = np.where(np.isinf(lowest), np.nan, lowest), np.nan_to_num(pf)
    designs = list(itertools.product(*(view.shown(node[axis])[0] for axis in axes)))
    chosen = np.unique(np.linspace(0, len(designs) - 1, min(most, len(designs))).round().astype(int))
    rows = [[*map(number, designs[i]), *map(beta_text, lowest[i], pf[i])] for i in chosen]
    caption = (
        f"{len(chosen)} of {len(designs)} designs; summary.csv has them all."
        if len(chosen) < len(designs)
        else ""
    )
    header = [*(view.shown(node[axis])[1] for axis in axes), *node["method"].values]
    return Table("Lowest β of each design", header, rows, caption, text_columns=0)
