"""A run's samples on their way into its output folder, and the checkpoints from which it resumes."""

import bisect
import io
import itertools
import json
import sys
import time
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from stochpile.engine import nodes as node_files
from stochpile.engine import store
from stochpile.engine.chunks import ChunkWriter, Column, Packing, Parcel, Sums, chunk_name
from stochpile.engine.executors import Executor, Item, Result
from stochpile.engine.folder import Folder
from stochpile.engine.integrity import checksum
from stochpile.engine.spans import Span
from stochpile.engine.store import CHECKSUMS, ROOT, SAMPLE_NODES
from stochpile.engine.tally import Tally
from stochpile.io.places import Local, Place
from stochpile.study.study import Study

# A checkpoint waits until this many times the last one's duration has passed.
_CHECKPOINT_PATIENCE = 25
_TASKS_A_THREAD, _BYTES_A_TASK = 2, 2**27


class DiskStore:
    """One block is one chunk. The client writes what the workers have not.

    Attributes
    ----------
    sums : the checksum of each chunk of each column
    in_chunks : how many samples the chunks hold. With `keep: failures`, the later ones wait in `parcels`
    """

    def __init__(
        self, folder: Folder, fingerprint: str, columns: Mapping[str, Column], chunk: int, executor: Executor
    ) -> None:
        self.folder, self.fingerprint, self.executor = folder, fingerprint, executor
        self.columns, self.chunk, self.keeps_all = columns, chunk, "samples/sample" not in columns
        places = (folder.unfinished, folder.waiting, folder.drafts)
        store_, waiting, drafts = (place.absolute() for place in places)
        self.writer = ChunkWriter(store_, waiting, drafts, columns, chunk)
        self.sums: Sums = {name: [] for name in columns}
        self.in_chunks, self.parcels = 0, list[Parcel]()
        self._next_checkpoint, self._expected = 0.0, -1

    def resume(self, samples: int) -> Tally | None:
        """The blocks of this same study that an unfinished or a finished run left, made ready to go on from."""
        folder, earlier = self.folder, None
        self.writer.open()
        tally = self._usable(folder.checkpoint, folder.unfinished, samples)
        if tally is None and store.root_attributes(folder.finished).get("fingerprint") == self.fingerprint:
            earlier = self._usable(folder.last_checkpoint, folder.finished, samples)
        done = tally or earlier
        if self.keeps_all:
            left = samples - (done.count if done else 0)
            folder.require_room(left * sum(each.bytes_a_sample for each in self.columns.values()), not tally)
        if tally is None:
            for stale in (folder.checkpoint, folder.unfinished, folder.waiting):
                stale.remove()
            self._expected = samples
        (folder.unfinished / ROOT).write(node_files.group({"complete": 0}))
        for place in (folder.waiting, *(folder.unfinished / name for name in self.columns)):
            if isinstance(place, Local):
                place.path.mkdir(parents=True, exist_ok=True)
        if earlier:
            self._borrow_chunks()
            self.save(earlier)
        return done

    def write(self, span: Span, offset: int) -> None:
        kept = span.kept
        if not self.keeps_all:
            self.parcels += [self.writer.set_aside(kept.arrays)] if kept.arrays else kept.parcels
            return
        if kept.arrays:
            self.writer.write(kept.arrays, offset, kept.sums)
        self._note(kept.sums, offset)
        self.in_chunks = offset + kept.count

    def pack(self) -> None:
        """Puts the parcels into chunks, now that the place of each is known."""
        offsets = list(itertools.accumulate((each.kept for each in self.parcels), initial=self.in_chunks))
        first, last = self.in_chunks // self.chunk, -(-offsets[-1] // self.chunk)
        packings = []
        for numbers in self._shares(
            range(first, last) if self.parcels else range(0), offsets[-1] - offsets[0]
        ):
            start = max(numbers[0] * self.chunk, offsets[0])
            stop = min((numbers[-1] + 1) * self.chunk, offsets[-1])
            low, high = bisect.bisect_right(offsets, start) - 1, bisect.bisect_left(offsets, stop)
            packings.append(Packing(start, stop, offsets[low], self.parcels[low:high]))
        for packing, sums in zip(packings, self._shared_out(self.writer.pack, packings), strict=True):
            self._note(sums, packing.start)
        self.in_chunks, self.parcels = offsets[-1], []

    def save_soon(self, tally: Tally) -> None:
        if time.monotonic() >= self._next_checkpoint:
            self.save(tally)

    def save(self, tally: Tally) -> None:
        """The done flag of every block in the tally; call it only after their samples are written."""
        began, folder = time.monotonic(), self.folder
        whole, rest = divmod(in_chunks := min(self.in_chunks, tally.kept), self.chunk)
        sums = [
            own[:whole] + ([self.writer.sum_of(name, whole, rest)] if rest else [])
            for name, own in self.sums.items()
        ]
        parcels = [each for each in self.parcels if each.first_sample < tally.count]
        stored = {"checksums": np.array(sums, np.int64), "parcels": np.array(parcels, np.int64)}
        content, draft = io.BytesIO(), folder.work / "draft.npz"
        np.savez(content, fingerprint=self.fingerprint, in_chunks=in_chunks, **stored, **tally.to_arrays())  # type: ignore[arg-type]
        folder.require_claim()
        draft.write(content.getbuffer())
        draft.move_to(folder.checkpoint)
        self._next_checkpoint = began + _CHECKPOINT_PATIENCE * (time.monotonic() - began)

    def close(self) -> None:
        """No worker can write from now on. Call it once the checkpoint no longer needs any parcel."""
        self.folder.require_claim()
        self.folder.discard_drafts()
        self.folder.waiting.remove()

    def finish(self, kept: int, nodes: dict[str, xr.Dataset], attributes: Mapping[str, object]) -> None:
        self.folder.require_claim()
        place, chunks = self.folder.unfinished, -(-kept // self.chunk)
        stems = {
            name: chunk_name(name, len(column.shape) + 1, 0).removesuffix("0")
            for name, column in self.columns.items()
        }
        samples = {
            f"{stem}{number}": value
            for name, stem in stems.items()
            for number, value in enumerate(self.sums[name][:chunks])
        }
        # After a resume, the sum of a chunk that is not full may be of its first samples only.
        for file in (f"{stem}{chunks - 1}" for stem in stems.values() if kept % self.chunk):
            samples[file] = checksum(file, (place / file).read())
        # Workers may have gone beyond where this run, or an earlier one, stopped.
        strays = [name for name in place.names() if name not in (*SAMPLE_NODES, ROOT)]
        for name in self.columns if kept != self._expected else ():
            strays += (path for file in (place / name).names() if (path := f"{name}/{file}") not in samples)
        place.each(lambda name: (place / name).remove(), strays)
        sums: dict[str, int] = {}
        for name, node in nodes.items():
            files = {f"{name}/{file}": content for file, content in node_files.files_of(node).items()}
            files |= {
                f"{path}/{ROOT}": node_files.sample_array(column, kept, self.chunk)
                for path, column in self.columns.items()
                if path.startswith(f"{name}/")
            }
            place.each(lambda file: (place / file[0]).write(file[1]), files.items())
            sums |= {file: checksum(file, content) for file, content in files.items()}
        # Written last: nothing is trusted without it. The samples come last, as they are checked last.
        listed = json.dumps(dict(sorted(sums.items())) | samples)
        draft = self.folder.work / ROOT
        draft.write(node_files.group({**attributes, CHECKSUMS: listed}))
        draft.move_to(place / ROOT)

    def _note(self, sums: Sums, offset: int) -> None:
        for name, own in sums.items():
            self.sums[name][offset // self.chunk :] = own

    def _usable(self, file: Place, data: Place, samples: int) -> Tally | None:
        try:
            with np.load(io.BytesIO(file.read())) as saved:
                arrays = dict(saved)
            if str(arrays.pop("fingerprint")) != self.fingerprint:
                return None
            sums = dict(zip(self.columns, arrays.pop("checksums").tolist(), strict=True))
            in_chunks = int(arrays.pop("in_chunks"))
            parcels = [Parcel(*each) for each in arrays.pop("parcels").tolist()]
            tally = Tally.from_arrays(arrays)
        except (FileNotFoundError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        if tally.count > samples or tally.kept != in_chunks + sum(each.kept for each in parcels):
            return None
        reader = replace(self.writer, store=data.absolute())
        expected = [
            (name, number, min(in_chunks - number * self.chunk, self.chunk), value)
            for name, own in sums.items()
            for number, value in enumerate(own)
        ]
        found = self._shared_out(partial(_damaged_chunks, reader), list(self._shares(expected, in_chunks)))
        found += self._shared_out(
            partial(_damaged_parcels, reader), list(self._shares(parcels, tally.kept - in_chunks))
        )
        for fault in itertools.chain(*found):
            print(f"{fault} is damaged, so it is not used.", file=sys.stderr)
            return None
        self.sums, self.in_chunks, self.parcels = sums, in_chunks, parcels
        return tally

    def _borrow_chunks(self) -> None:
        """A chunk that is added to is replaced whole, which leaves the finished result alone."""
        finished = replace(self.writer, store=self.folder.finished)
        self.folder.place.each(
            lambda chunk: finished.file_of(*chunk).copy_to(self.writer.file_of(*chunk)),
            [(name, number) for name, own in self.sums.items() for number in range(len(own))],
        )

    def _shares(self, items: Sequence[Item], samples: int) -> Iterator[Sequence[Item]]:
        """Of items that hold so many samples in all."""
        size_in_all = samples * sum(column.bytes_a_sample for column in self.columns.values())
        tasks = min(_TASKS_A_THREAD * self.executor.threads, size_in_all // _BYTES_A_TASK + 1)
        size = max(-(-len(items) // tasks), 1)
        return (items[start : start + size] for start in range(0, len(items), size))

    def _shared_out(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """On the workers; an item whose worker cannot reach the store is done here."""
        results: list[Result] = []

        def collect(result: Result | None) -> bool:
            results.append(work(items[len(results)]) if result is None else result)
            return True

        if items:
            self.executor.fold(partial(_if_in_reach, self.writer, work), items, collect)
        return results


def _if_in_reach(
    writer: ChunkWriter, work: Callable[[Item], Result], study: Study, item: Item
) -> Result | None:
    return work(item) if writer.is_in_reach() else None


def _damaged_chunks(reader: ChunkWriter, expected: Sequence[tuple[str, int, int, int]]) -> list[str]:
    return [
        f"Chunk {number} of {reader.store / name}"
        for name, number, count, value in expected
        if reader.sum_of(name, number, count) != value
    ]


def _damaged_parcels(reader: ChunkWriter, parcels: Sequence[Parcel]) -> list[str]:
    return [str(reader.waiting / parcel.name) for parcel in parcels if not reader.holds(parcel)]
