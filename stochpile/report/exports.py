"""A result as CSV, xlsx, netCDF or a JSON record. Users' text never becomes a spreadsheet formula."""

import csv
import math
import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from pathlib import Path

import xarray as xr

from stochpile.engine.folder import CODE_TABLE
from stochpile.engine.labels import free_name
from stochpile.engine.store import SAMPLE_NODES
from stochpile.errors import InputError, printable, suggest
from stochpile.io.places import delivered
from stochpile.io.text import replacing
from stochpile.report.meshes import write_vtk
from stochpile.report.view import View

__all__ = ["export"]

SUFFIXES = {"netcdf": ".nc", "nc": ".nc", "csv": ".csv", "xlsx": ".xlsx", "vtk": ".vtu", "vtu": ".vtu"}
_SHEET_ROWS = 1_048_575
_ROWS_AT_ONCE = 2**17
Rows = Iterable[Sequence[object]]


def export(tree: xr.DataTree, file: str | os.PathLike[str], nodes: Sequence[str] = ()) -> None:
    """Write a result to a file, in m, kN and kPa.

    Parameters
    ----------
    tree : a result, from `run` or `open_result`
    file : a path or URL. Its ending chooses the format, which is .nc, .xlsx or .csv; or .vtu for the sample
        that is drawn on a finite-element mesh
    nodes : the nodes to write. By default netCDF gets all, xlsx all but the samples, and CSV the summary,
        with any code check in a file beside it
    """
    with delivered(file) as local:
        _export(tree, local, nodes)


def _export(tree: xr.DataTree, file: Path, nodes: Sequence[str]) -> None:
    for node in nodes:
        if node not in tree.children:
            raise InputError(f"the result has no '{node}'. {suggest(node, tree.children)}", "node")
    suffix = file.suffix.lower()
    if suffix == ".nc":
        chosen = tree.drop_nodes([node for node in tree.children if nodes and node not in nodes])
        with replacing(file) as draft:
            chosen.map_over_datasets(xr.Dataset.drop_encoding).to_netcdf(draft, engine="h5netcdf")
    elif suffix == ".xlsx":
        wanted = nodes or sorted(
            set(tree.children) - set(SAMPLE_NODES), key=lambda node: (node != "reliability", node)
        )
        _write_workbook(tree, wanted, file)
    elif suffix == ".csv":
        tables = [
            part for node in nodes or [_summary_node(tree)] for part in _tables(tree[node].to_dataset())
        ]
        if len(nodes) > 1:
            raise InputError("a CSV file holds one node. Export each to its own, or all to xlsx.", "node")
        # Variables along other dimensions, such as profiles, go to files beside it.
        for index, table in enumerate(tables if nodes else tables[:1]):
            write_csv(_rows(table), file.with_stem(f"{file.stem}-{index + 1}") if index else file)
        if not nodes and "codes" in tree.children:
            write_csv(
                _rows(_code_table(tree["codes"].to_dataset())), file.with_stem(f"{file.stem}-code-check")
            )
    elif suffix == ".vtu":
        write_vtk(tree, file)
    else:
        raise InputError("must end in .nc, .xlsx, .csv or .vtu.", place=str(file))


def write_summary(view: View, file: Path) -> None:
    write_csv(_rows(_tables(view.by_case(_summary_node(view.tree)))[0]), file)
    if view.has("codes"):
        write_csv(_rows(_code_table(view.by_case("codes"))), file.with_name(CODE_TABLE))


def _code_table(node: xr.Dataset) -> xr.Dataset:
    """In the order in which a check is read."""
    order = (
        "combination",
        "factors",
        "effect",
        "resistance",
        "unit",
        "utilisation",
        "margin",
        "beta_reached",
        "pf_reached",
    )
    names = (free_name(name, list(map(str, node.dims))) for name in order)
    return node[[name for name in names if name in node]]


def summary_record(view: View) -> dict[str, object]:
    def records(node: str) -> list[dict[object, object]]:
        table = _code_table(view.by_case(node)) if node == "codes" else _tables(view.by_case(node))[0]
        header, *rows = _rows(table, units=False) if table.data_vars else [[]]
        return [dict(zip(header, row, strict=True)) for row in rows]

    nodes = [
        node
        for node in ("reliability", "statistics", "sensitivity", "status", "design", "cases", "codes")
        if view.has(node)
    ]
    found = {key: view.tree.attrs[key] for key in ("name", "samples", "seed")} | {
        node: records(node) for node in nodes
    }
    if view.has("design"):
        best = view.by_case("design")
        found["best"] = {
            str(name)[5:]: dict(zip(best["method"].values, values.values, strict=True))
            for name, values in best.items()
            if str(name).startswith("best_") and values.dims == ("method",)
        }
    return found | {"notes": [note._asdict() for note in view.notes]}


def write_csv(rows: Rows, file: Path) -> None:
    with replacing(file) as draft, open(draft, "w", newline="", encoding="utf-8", errors="replace") as stream:
        csv.writer(stream).writerows(
            [_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
        )


def _as_text(cell: str) -> str:
    cell = printable(cell)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _summary_node(tree: xr.DataTree) -> str:
    return "reliability" if tree["reliability"].sizes["limit"] else "statistics"


def _tables(node: xr.Dataset) -> list[xr.Dataset]:
    """A node's variables, grouped by their dimensions, with the group of Pf or the largest group first."""
    groups: dict[tuple[Hashable, ...], list[Hashable]] = {}
    for name in sorted(
        node.data_vars, key=lambda name: (not str(name).startswith(("pf", "beta")), str(name))
    ):
        groups.setdefault(node[name].dims, []).append(name)
    ordered = sorted(groups.values(), key=lambda names: ("pf" not in names, "cost" not in names, -len(names)))
    return [node[names] for names in ordered] or [xr.Dataset()]


def _rows(table: xr.Dataset, units: bool = True) -> Iterator[Sequence[object]]:
    """A header, then a row for each combination of coordinates that has a value; samples come in pieces."""
    if not table.data_vars:
        return
    dims = next(iter(table.data_vars.values())).dims
    if not dims:
        table, dims = table.expand_dims(row=[1]), ("row",)

    if "pile" in table.coords:
        # People count piles from 1, and the stored result from 0.
        table = table.assign_coords(pile=table["pile"] + 1)

    def heading(name: Hashable) -> str:
        unit = table[name].attrs.get("units", "1")
        return str(name) if unit == "1" or not units else f"{name} ({unit})"

    yield [heading(name) for name in (*dims, *table.data_vars)]
    count = table.sizes.get("sample", 1)
    step = max(_ROWS_AT_ONCE * count // max(math.prod(table.sizes.values()), 1), 1)
    for start in range(0, count, step):
        piece = table.isel(sample=slice(start, start + step), missing_dims="ignore")
        if "sample" in dims and "sample" not in table.coords:
            piece = piece.assign_coords(sample=range(start, min(start + step, count)))
        frame = piece.compute(scheduler="synchronous").to_dataframe(dim_order=dims)[list(table.data_vars)]
        frame = frame[(frame.notna() & (frame != "")).any(axis=1)]
        for name, variable in table.data_vars.items():
            if "flag_meanings" in variable.attrs:
                frame[name] = frame[name].map(dict(enumerate(variable.attrs["flag_meanings"].split())))
        frame = frame.reset_index().astype(object)
        yield from frame.where(frame.notna(), None).itertuples(index=False, name=None)


def _write_workbook(tree: xr.DataTree, nodes: Sequence[str], file: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    sheets: dict[str, Rows] = {}
    for node in nodes:
        for index, table in enumerate(part for part in _tables(tree[node].to_dataset()) if part.data_vars):
            if math.prod(table.sizes.values()) > _SHEET_ROWS:
                raise InputError(
                    f"'{node}' has more rows than a sheet holds. Export to CSV or netCDF.", "node"
                )
            sheets[f"{node} {index + 1}" if index else node] = _rows(table)
    about = [(key, tree.attrs[key]) for key in ("name", "samples", "seed", "versions")]
    sheets["notes"] = [*about, *((note.kind, str(note)) for note in View(tree).notes)]
    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title[:31])
        for row in rows:
            cells = list(row)
            for index, value in enumerate(cells):
                if isinstance(value, str) or (isinstance(value, float) and math.isinf(value)):
                    cell = cells[index] = WriteOnlyCell(sheet, printable(str(value)))
                    cell.data_type = "s"
            sheet.append(cells)
    with replacing(file) as draft:
        book.save(draft)
