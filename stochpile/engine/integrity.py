"""Finds the damage in a stored result. Zarr would read a lost chunk as blank, and a changed one as it is."""

import itertools
import json
import math
from collections.abc import Container, Iterator, Mapping
from typing import Any

import numpy as np
from zlib_ng.zlib_ng import crc32

from stochpile.errors import InputError
from stochpile.io.places import Place

# Each file's CRC-32, by its path in the store.
Checksums = Mapping[str, int]
# Samples beyond this are checked as they are read, so that a large result opens at once.
_EAGER_BYTES = 2**28
_METADATA = "zarr.json"
_ALWAYS = ("inputs", "samples", "means", "statistics", "status", "reliability/pf", "reliability/beta")
# Summaries that are blank together or not at all, by a part of their paths.
_TWINS = (("/pf", "/beta"), ("statistics/", "percentiles/"))


def checksum(name: str, content: bytes) -> int:
    """Copying may change the line ends of metadata, which does no harm."""
    return crc32(content.replace(b"\r", b"") if name.endswith(_METADATA) else content)


def damaged(store: Place, faults: list[str]) -> InputError:
    listed = "; ".join(faults[:5]) + f"; and {len(faults) - 5} more" * (len(faults) > 5)
    return InputError(f"is damaged: {listed}. Copy it again, or run the study.", place=str(store))


def require_whole(store: Place, checksums: Checksums | None) -> None:
    """Without checksums, which early results lack, only lost and cut chunks show."""
    sizes = store.sizes()
    faults = {name: "is lost" for name in _ALWAYS if f"{name}/{_METADATA}" not in sizes}
    folders = {
        "/".join(path[:depth]) for name in sizes for path in [name.split("/")[:-1]] for depth in (1, 2)
    }
    ours = [
        name
        for name in sorted(folders - {""})
        if (f"{name}/{_METADATA}" in checksums if checksums else "/." not in f"/{name}")
    ]
    for found in store.each(lambda name: _misshapen(store, sizes, name, checksums is None), ours):
        faults |= found
    budget, eager = _EAGER_BYTES, {}
    for name, expected in (checksums or {}).items():
        if name not in sizes:
            faults[name] = "is lost"
        elif name not in faults and (size := sizes[name] or 0) <= budget:
            budget -= size
            eager[name] = expected
    sums = store.each(lambda name: checksum(name, (store / name).read()), eager)
    faults |= {name: "is corrupt" for name, own in zip(eager, sums, strict=True) if own != eager[name]}
    if faults:
        raise damaged(store, [f"{name} {fault}" for name, fault in faults.items()])


def _misshapen(store: Place, sizes: Mapping[str, int | None], name: str, find_lost: bool) -> dict[str, str]:
    try:
        described = json.loads((store / name / _METADATA).read())
        if described["node_type"] != "array":
            return {}
        chunks, size = list(_chunks(described)), _chunk_bytes(described)
    except (FileNotFoundError, ValueError, KeyError, TypeError) as error:
        return {f"{name}/{_METADATA}": "is lost" if isinstance(error, OSError) else "is corrupt"}
    faults = {}
    for chunk in chunks:
        file = f"{name}/{chunk}"
        if file not in sizes:
            if find_lost and not _may_be_blank(sizes, name, chunk, described):
                faults[file] = "is lost"
        elif size is not None and sizes[file] not in (size, None):
            faults[file] = f"has {sizes[file]} bytes of {size}"
    return faults


def _chunks(described: Mapping[str, Any]) -> Iterator[str]:
    lengths = described["chunk_grid"]["configuration"]["chunk_shape"]
    separator = described["chunk_key_encoding"]["configuration"]["separator"]
    counts = (-(-size // max(length, 1)) for size, length in zip(described["shape"], lengths, strict=True))
    for place in itertools.product(*map(range, counts)):
        yield separator.join(["c", *map(str, place)])


def _chunk_bytes(described: Mapping[str, Any]) -> int | None:
    """None where it depends on the content."""
    kind = described["data_type"]
    if [codec["name"] for codec in described["codecs"]] != ["bytes"] or not isinstance(kind, str):
        return None
    return math.prod(described["chunk_grid"]["configuration"]["chunk_shape"]) * np.dtype(kind).itemsize


def _may_be_blank(files: Container[str], name: str, chunk: str, described: Mapping[str, Any]) -> bool:
    """Zarr writes no chunk of a summary that holds nothing but its fill value."""
    dims = described.get("dimension_names") or []
    is_coordinate = dims == [name.rpartition("/")[2]] and "int" not in str(described["data_type"])
    if "sample" in dims or is_coordinate or name == "status/share":
        return False
    twins = (
        name.replace(own, other, 1) for pair in _TWINS for own, other in (pair, pair[::-1]) if own in name
    )
    return not any(f"{twin}/{chunk}" in files for twin in twins if not twin.endswith(("_low", "_high")))
