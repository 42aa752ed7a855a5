"""The stored result: its format, its samples in memory, and opening it again."""

import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from stochpile.arrays import Array
from stochpile.engine import labels
from stochpile.engine.blocks import Layout
from stochpile.engine.chunks import Column
from stochpile.engine.integrity import damaged, require_whole
from stochpile.engine.spans import Span
from stochpile.errors import InputError
from stochpile.io.places import Place, place_of
from stochpile.study.study import Study

__all__ = ["open_result"]

FORMAT_VERSION = 1
STORE, WORK, PREVIOUS, UNFINISHED = "result.zarr", ".stochpile", "previous.zarr", "unfinished.zarr"
ROOT, CHECKSUMS = "zarr.json", "checksums"
SAMPLE_NODES = ("inputs", "samples")


def columns(study: Study, layout: Layout) -> dict[str, Column]:
    sizes = study.design_sizes
    found = {
        f"inputs/{path}": Column(
            own, tuple(sizes[axis] for axis in own), np.float64, labels.input_attributes(study, path)
        )
        for path, own in layout.input_axes.items()
    }
    dims, shape = (*sizes, "method"), (*sizes.values(), len(study.methods))
    for name, output in study.scalars.items():
        found[f"samples/{name}"] = Column(dims, shape, np.float64, labels.output_attributes(output))
    found["samples/status"] = Column(dims, shape, np.int8, labels.STATUS_ATTRIBUTES)
    if study.sampling.keep == "failures":
        number = Column((), (), np.int64, labels.described("1", "Number of the sample"))
        found |= {f"{node}/sample": number for node in SAMPLE_NODES}
    return found


def sample_frames(study: Study, layout: Layout) -> dict[str, xr.Dataset]:
    """The coordinates of the two nodes that hold samples."""
    swept, used = (
        labels.swept_coordinates(study) | labels.case_coordinates(study),
        {axis for axes in layout.input_axes.values() for axis in axes},
    )
    return {
        "inputs": xr.Dataset(coords={axis: values for axis, values in swept.items() if axis in used}),
        "samples": xr.Dataset(coords={**swept, "method": labels.coordinate("method", study.methods)}),
    }


class MemoryStore:
    """`room` is the number of samples to make room for at once; beyond it, the arrays double."""

    def __init__(self, columns: Mapping[str, Column], room: int) -> None:
        self.columns = columns
        self.arrays: dict[str, Array] = {
            path: np.empty((*c.shape, room), c.dtype) for path, c in columns.items()
        }

    def write(self, span: Span, offset: int) -> None:
        end = offset + span.kept.count
        for path, values in span.kept.arrays.items():
            array = self.arrays[path]
            if end > array.shape[-1]:
                array = self.arrays[path] = np.concatenate(
                    [array, np.empty((*array.shape[:-1], end), array.dtype)], -1
                )
            array[..., offset:end] = values

    def finish(self, kept: int, nodes: dict[str, xr.Dataset], attributes: Mapping[str, Any]) -> xr.DataTree:
        variables: dict[str, dict[str, object]] = {node: {} for node in SAMPLE_NODES}
        for path, column in self.columns.items():
            node, name = path.split("/")
            variables[node][name] = (
                (*column.dims, "sample"),
                self.arrays[path][..., :kept],
                dict(column.attributes),
            )
        filled = {node: nodes[node].assign(variables[node]) for node in SAMPLE_NODES}
        return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attributes), **nodes, **filled})


def root_attributes(store: Place) -> dict[str, Any]:
    try:
        return dict(json.loads((store / ROOT).read())["attributes"])
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, ValueError, KeyError, TypeError):
        return {}


def is_finished(store: Place) -> bool:
    attributes = root_attributes(store)
    return bool(attributes.get("complete")) and "format_version" in attributes


def has_lost_root(store: Place) -> bool:
    return not root_attributes(store) and set(store.names()).issuperset(SAMPLE_NODES)


def folder_of(result: Place) -> Place:
    return result.parent if result.name == STORE else result


def open_result(path: str | os.PathLike[str]) -> xr.DataTree:
    """Open a finished result lazily, from its folder or its `result.zarr`. Samples come as dask arrays.

    A damaged result raises `InputError`, which names the files.

    Parameters
    ----------
    path : the folder that `run` wrote, or the `result.zarr` in it; a path, or any URL that fsspec knows
    """
    folder = place_of(path)
    try:
        store = _store_in(folder)
    except OSError as error:
        raise InputError(f"cannot reach {error}.") from None
    attributes = root_attributes(store)
    if (version := attributes["format_version"]) != FORMAT_VERSION:
        raise InputError(
            f"has format version {version}, which is newer than this stochpile. Upgrade it.",
            place=str(folder),
        )
    from stochpile.engine.checked_store import CheckedStore

    try:
        checksums = json.loads(attributes.get(CHECKSUMS, "null"))
    except ValueError:
        raise damaged(store, ["zarr.json is corrupt"]) from None
    require_whole(store, checksums)
    checked: Any = CheckedStore(store, checksums or {})
    try:
        groups = xr.open_groups(checked, engine="zarr", consolidated=False, chunks=None)
        for node in groups.values() if checksums is None else ():
            # The size of a chunk of text is not known, so only reading shows that it was cut.
            node[[name for name in node.data_vars if node[name].dtype.kind in "OUT"]].load()
        groups["/"].attrs.pop(CHECKSUMS, None)
        return xr.DataTree.from_dict(groups | {f"/{n}": _chunked(groups[f"/{n}"]) for n in SAMPLE_NODES})
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(store, [f"its labels cannot be read ({error})"]) from None


def _store_in(folder: Place) -> Place:
    # The last two are where a result lies while it is being replaced.
    stores = (folder / STORE, folder, folder / WORK / PREVIOUS, folder / WORK / UNFINISHED)
    for store in filter(is_finished, stores):
        return store
    for broken in filter(has_lost_root, stores[:2]):
        raise damaged(broken, ["zarr.json is lost or corrupt"])
    if WORK in folder.names() or "complete" in root_attributes(folder):
        raise InputError(
            "holds an unfinished run. Run the same command again to finish it.", place=str(folder)
        )
    raise InputError(
        "is not a stochpile result. Give the folder that 'stochpile run' wrote.", place=str(folder)
    )


def with_stored_samples(
    store: Place, nodes: Mapping[str, xr.Dataset], attributes: Mapping[str, Any]
) -> xr.DataTree:
    """The tree of a result that was just written, without reading its summaries back."""
    from stochpile.engine.checked_store import CheckedStore

    def opened(node: str, *dropped: str) -> xr.Dataset:
        own = CheckedStore(store / node, {})
        return _chunked(
            xr.open_zarr(own, consolidated=False, chunks=None, zarr_format=3, drop_variables=dropped)
        )

    stored = {"inputs": opened("inputs", "sample"), "samples": opened("samples")}
    # The numbers of kept failures are read whole, so the two nodes share them.
    if "sample" in stored["samples"].coords:
        stored["inputs"] = stored["inputs"].assign_coords(stored["samples"]["sample"].coords)
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attributes), **nodes, **stored})


def _chunked(node: xr.Dataset) -> xr.Dataset:
    chunks = [variable.encoding["chunks"][-1] for variable in node.data_vars.values()]
    return node.chunk({"sample": chunks[0]}) if chunks else node
