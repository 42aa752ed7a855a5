"""The files of a stored result's Zarr groups and arrays.

Zarr's own writer takes milliseconds for each small array, which adds up to more than many runs take. So plain
arrays are written here, each as one uncompressed chunk, just as xarray would describe them.
"""

import json
from collections.abc import Mapping

import numpy as np
import xarray as xr

from stochpile.engine.chunks import Column

# NaN, as xarray states a missing value.
_MISSING = "AAAAAAAA+H8="
_FILLS: Mapping[str, object] = {"float64": "NaN", "bool": False, "int8": 0, "int64": 0, "object": ""}
_PLAIN = (str, int, float, list)


def files_of(node: xr.Dataset) -> dict[str, bytes]:
    """By their paths within the node."""
    return _plain_files(node) if _is_plain(node) else _files_by_xarray(node)


def group(attributes: Mapping[str, object]) -> bytes:
    return _metadata("group", attributes=attributes)


def sample_array(column: Column, samples: int, chunk: int) -> bytes:
    """The description of the chunks that `ChunkWriter` writes."""
    kind = np.dtype(column.dtype)
    return _metadata(
        "array",
        shape=(*column.shape, samples),
        data_type=kind.name,
        chunk_grid={"name": "regular", "configuration": {"chunk_shape": (*column.shape, chunk)}},
        chunk_key_encoding={"name": "default", "configuration": {"separator": "."}},
        fill_value="NaN" if kind == np.float64 else -1,
        codecs=[_bytes_codec(kind)],
        attributes=column.attributes,
        dimension_names=(*column.dims, "sample"),
    )


def _bytes_codec(kind: np.dtype) -> dict[str, object]:
    return (
        {"name": "bytes", "configuration": {"endian": "little"}} if kind.itemsize > 1 else {"name": "bytes"}
    )


def _is_plain(node: xr.Dataset) -> bool:
    groups = (node.attrs, *(each.attrs for each in node.variables.values()))
    attributes = (value for group in groups for value in group.values())
    return all(isinstance(value, _PLAIN) for value in attributes) and all(
        each.dtype.name in _FILLS
        and (each.dtype != object or all(isinstance(text, str) for text in each.values.flat))
        and 0 < each.nbytes < 2**26
        for each in node.variables.values()
    )


def _plain_files(node: xr.Dataset) -> dict[str, bytes]:
    variables, attributes = xr.conventions.encode_dataset_coordinates(node)
    files = {"zarr.json": group(attributes)}
    for name, variable in variables.items():
        values, kind = variable.values, variable.dtype.name
        codec = _bytes_codec(values.dtype)
        if kind == "object":
            codec, content = {"name": "vlen-utf8", "configuration": {}}, _texts(values.ravel().tolist())
        else:
            content = values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes()
        files["/".join([str(name), "c", *"0" * values.ndim])] = content
        files[f"{name}/zarr.json"] = _metadata(
            "array",
            shape=values.shape,
            data_type="string" if kind == "object" else kind,
            chunk_grid={"name": "regular", "configuration": {"chunk_shape": values.shape}},
            chunk_key_encoding={"name": "default", "configuration": {"separator": "/"}},
            fill_value=_FILLS[kind],
            codecs=[codec],
            attributes=variable.attrs | ({"_FillValue": _MISSING} if kind == "float64" else {}),
            dimension_names=variable.dims,
        )
    return files


def _texts(texts: list[str]) -> bytes:
    """Zarr's vlen-utf8: their number, and then each one's length and bytes."""
    encoded = [text.encode(errors="replace") for text in texts]
    return len(texts).to_bytes(4, "little") + b"".join(
        len(each).to_bytes(4, "little") + each for each in encoded
    )


def _metadata(kind: str, **entries: object) -> bytes:
    return json.dumps({**entries, "zarr_format": 3, "node_type": kind}).encode()


def _files_by_xarray(node: xr.Dataset) -> dict[str, bytes]:
    """By way of memory, since Zarr hands each small file on disk to another thread and waits for it."""
    import zarr
    from zarr.abc.buffer import Buffer

    files: dict[str, Buffer] = {}
    plain = {key: {"compressors": None} for key in node.variables}
    node.to_zarr(zarr.storage.MemoryStore(files), mode="w", consolidated=False, zarr_format=3, encoding=plain)
    return {name: content.to_bytes() for name, content in files.items()}
