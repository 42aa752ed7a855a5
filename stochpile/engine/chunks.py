"""Writes the stored samples, on the client or on any worker that can reach the store."""

import math
import os
import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from zlib_ng.zlib_ng import crc32

from stochpile.arrays import Array
from stochpile.engine.integrity import damaged
from stochpile.io.places import Local, Place

# By array, the checksums of chunks that follow each other.
Sums = dict[str, list[int]]
_OPEN = "open"


@dataclass(frozen=True)
class Column:
    """A variable along `sample`; `dims` and `shape` are those in front of it."""

    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: type
    attributes: Mapping[str, object]

    @property
    def bytes_a_sample(self) -> int:
        return math.prod(self.shape) * np.dtype(self.dtype).itemsize

    def of(self, content: bytes | memoryview) -> Array:
        return np.frombuffer(content, np.dtype(self.dtype).newbyteorder("<")).reshape(*self.shape, -1)


class Parcel(NamedTuple):
    """Kept failures that wait in a file of their own, since their place depends on all those before them."""

    first_sample: int
    kept: int
    checksum: int

    @property
    def name(self) -> str:
        return f"{self.first_sample}-{self.kept}"


class Packing(NamedTuple):
    """The store's samples from `start` to `stop` lie in these parcels, of which the first begins at `offset`."""

    start: int
    stop: int
    offset: int
    parcels: Sequence[Parcel]


def chunk_name(array: str, dimensions: int, number: int) -> str:
    return f"{array}/" + ".".join(["c", *"0" * (dimensions - 1), str(number)])


def blank_of(dtype: type | np.dtype) -> float:
    return np.nan if dtype == np.float64 else -1


@dataclass(frozen=True)
class ChunkWriter:
    """An uncompressed chunk is just its bytes, and Zarr's own write costs more than a closed form.

    The folder `drafts` is this attempt's alone, and goes when it ends, so a worker that outlives the attempt can
    put nothing into another's store. On a disk each file is written there and then moved. Other storage cannot
    move a file cheaply, so the writer looks for the folder before each block.
    """

    store: Place
    waiting: Place
    drafts: Place
    columns: Mapping[str, Column]
    size: int

    def open(self) -> None:
        (self.drafts / _OPEN).write(b"")

    def is_in_reach(self) -> bool:
        if isinstance(self.drafts, Local):
            return os.access(self.drafts.path, os.W_OK)
        try:
            self._require_open()
            (self.drafts / uuid.uuid4().hex).write(b"")
        except OSError:
            return False
        return True

    def write(self, arrays: Mapping[str, Array], offset: int, sums: Sums) -> None:
        """Samples from this place in the store on. The checksum of each whole chunk is added to `sums`."""
        done, count = 0, next(iter(arrays.values())).shape[-1]
        while done < count:
            self._require_open()
            number, place = divmod(offset + done, self.size)
            end = done + self.size - place
            parts = [(name, number, place, values[..., done:end]) for name, values in arrays.items()]
            for name, found in zip(
                arrays, self.store.each(lambda own: self._chunk(*own), parts), strict=True
            ):
                sums.setdefault(name, []).append(found)
            done = end

    def set_aside(self, arrays: Mapping[str, Array]) -> Parcel:
        self._require_open()
        content = b"".join(_bytes_of(arrays[name]) for name in self.columns)
        numbers = arrays["samples/sample"]
        parcel = Parcel(int(numbers[0]), len(numbers), crc32(content))
        self._put(self.waiting / parcel.name, content)
        return parcel

    def pack(self, packing: Packing) -> Sums:
        """Moves parcels into chunks, with about one of each in memory."""
        sums: Sums = {}
        done, held, count = packing.start, [], 0
        for arrays in self._unpacked(packing):
            held.append(arrays)
            count += len(arrays["samples/sample"])
            end = done + count
            ready = (end if end == packing.stop else end - end % self.size) - done
            if ready > 0:
                whole = joined(held)
                self.write({name: values[..., :ready] for name, values in whole.items()}, done, sums)
                held = [{name: values[..., ready:] for name, values in whole.items()}]
                done, count = done + ready, count - ready
        return sums

    def holds(self, parcel: Parcel) -> bool:
        try:
            return crc32((self.waiting / parcel.name).read()) == parcel.checksum
        except FileNotFoundError:
            return False

    def sum_of(self, name: str, number: int, count: int) -> int:
        """Of a chunk's first samples, since more may have been added since; −1 if it is lost or cut."""
        try:
            values = self._stored(name, number)
        except (FileNotFoundError, ValueError):
            return -1
        return crc32(_bytes_of(values[..., :count])) if values.shape[-1] == self.size else -1

    def file_of(self, name: str, number: int) -> Place:
        return self.store / chunk_name(name, len(self.columns[name].shape) + 1, number)

    def _stored(self, name: str, number: int) -> Array:
        return self.columns[name].of(self.file_of(name, number).read())

    def _unpacked(self, packing: Packing) -> Iterator[dict[str, Array]]:
        offset = packing.offset
        for parcel in packing.parcels:
            content = memoryview((self.waiting / parcel.name).read())
            if crc32(content) != parcel.checksum:
                raise damaged(self.waiting, [f"{parcel.name} is corrupt"])
            wanted, arrays = slice(max(packing.start - offset, 0), packing.stop - offset), {}
            for name, column in self.columns.items():
                length = parcel.kept * column.bytes_a_sample
                arrays[name], content = column.of(content[:length])[..., wanted], content[length:]
            yield arrays
            offset += parcel.kept

    def _chunk(self, name: str, number: int, place: int, values: Array) -> int:
        whole = values
        if values.shape[-1] != self.size:
            whole = np.full((*values.shape[:-1], self.size), blank_of(values.dtype), values.dtype)
            whole[..., place : place + values.shape[-1]] = values
        if place:
            whole[..., :place] = self._stored(name, number)[..., :place]
        content = _bytes_of(whole)
        found = crc32(content)
        self._put(self.file_of(name, number), content)
        return found

    def _put(self, file: Place, content: bytes | memoryview) -> None:
        if isinstance(file, Local) and isinstance(self.drafts, Local):
            draft = self.drafts.path / uuid.uuid4().hex
            draft.write_bytes(content)
            os.replace(draft, file.path)
        else:
            file.write(content)

    def _require_open(self) -> None:
        if not isinstance(self.drafts, Local) and not (self.drafts / _OPEN).is_file():
            raise FileNotFoundError(
                f"{self.store}: another run has taken this folder over, or it was removed."
            )


def joined(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    if len(parts) == 1:
        return dict(parts[0])
    return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}


def _bytes_of(values: Array) -> memoryview:
    return np.ascontiguousarray(values, values.dtype.newbyteorder("<")).data.cast("B")
