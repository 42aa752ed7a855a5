"""The output folder: claimed while a run writes, and never left without its finished result."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from stochpile.engine import store
from stochpile.engine.store import PREVIOUS, ROOT, STORE, UNFINISHED, WORK
from stochpile.errors import InputError
from stochpile.io.places import Local, Place

SUMMARY, CODE_TABLE, REPORT = "summary.csv", "code-check.csv", "report.html"
_SPARE_BYTES = 2**24
_DRAFTS = "drafts-"


class Folder:
    """What folders on a disk and elsewhere share. `unfinished` is the store that this run writes."""

    def __init__(self, place: Place) -> None:
        self.place, self.work = place, place / WORK
        self.finished, self.unfinished = place / STORE, self.work / UNFINISHED
        self.checkpoint, self.last_checkpoint = self.work / "unfinished.npz", self.work / "finished.npz"
        self.waiting, self.drafts = self.work / "waiting", self.work / f"{_DRAFTS}{uuid.uuid4().hex}"

    def require_room(self, needed: int, is_fresh: bool) -> None:
        """Only a disk tells how much it has."""

    def require_claim(self) -> None:
        """A lock cannot be lost."""

    def discard_drafts(self) -> None:
        """Stops every worker that still writes, those of a run that was killed too."""
        for name in self.work.names():
            if name.startswith(_DRAFTS):
                self._discard(self.work / name)

    def publish(self) -> None:
        self.require_claim()
        # These describe the result that is about to go.
        for name in (SUMMARY, CODE_TABLE, REPORT):
            (self.place / name).remove()
        self._replace_result()
        if self.checkpoint.is_file():
            self.checkpoint.move_to(self.last_checkpoint)

    def _discard(self, drafts: Place) -> None:
        drafts.remove()

    def _replace_result(self) -> None:
        raise NotImplementedError


class _OnDisk(Folder):
    def __init__(self, place: Local) -> None:
        super().__init__(place)
        self.disk, self.previous = place, place / WORK / PREVIOUS

    @contextmanager
    def claim(self) -> Iterator[None]:
        path = self.disk.path
        made = not path.exists()
        try:
            (path / WORK).mkdir(parents=True, exist_ok=True)
            lock = FileLock(path / WORK / "lock", timeout=0)
            lock.acquire()
        except Timeout:
            raise InputError(
                "another run is writing to this folder. Wait, or choose another.", place=str(path)
            ) from None
        except OSError as error:
            raise InputError(
                f"cannot be written to: {error.strerror}. Choose another folder.", place=str(path)
            ) from None
        try:
            self.discard_drafts()
            if store.is_finished(self.previous) and not (path / STORE).exists():
                self.previous.move_to(self.disk / STORE)
            self.previous.remove()
            yield
        finally:
            self.discard_drafts()
            if made and not self.finished.names() and not self.unfinished.names():
                self.work.remove()
                if not self.disk.names():
                    path.rmdir()
            lock.release()

    def require_room(self, needed: int, is_fresh: bool) -> None:
        freed = sum(filter(None, self.unfinished.sizes().values())) if is_fresh else 0
        free = shutil.disk_usage(self.disk.path).free + freed
        if needed + _SPARE_BYTES > free:
            raise InputError(
                f"the samples need {needed / 1e9:.3g} GB, but the disk has {free / 1e9:.3g} GB free. "
                "Take fewer, or keep only the summaries and failures with sampling: {keep: failures}.",
                "sampling.samples",
                str(self.place),
            )

    def _discard(self, drafts: Place) -> None:
        """Renamed first, which stops every writer at once."""
        with suppress(OSError):
            drafts.move_to(renamed := self.work / f"{_DRAFTS}{uuid.uuid4().hex}")
            renamed.remove()

    def _replace_result(self) -> None:
        if (self.disk / STORE).path.exists():
            self.finished.move_to(self.previous)
        self.unfinished.move_to(self.finished)
        self.previous.remove()


class _AtUrl(Folder):
    """Such storage has no locks, so the run that began last has the folder, and an earlier one stops.

    Nor can it rename a folder. So a first result is written in its place, and a later one is copied there.
    """

    @contextmanager
    def claim(self) -> Iterator[None]:
        self._owner, self._token = self.work / "owner", uuid.uuid4().hex.encode()
        try:
            self._owner.write(self._token)
        except OSError as error:
            raise InputError(f"cannot write to {error}. Choose another place.", "out") from None
        self.discard_drafts()
        if store.is_finished(self.unfinished):
            self.publish()
        if not store.is_finished(self.finished):
            self.unfinished = self.finished
        try:
            yield
        finally:
            with suppress(OSError):
                self.drafts.remove()

    def require_claim(self) -> None:
        with suppress(FileNotFoundError):
            if self._owner.read() == self._token:
                return
        raise InputError("another run has taken this folder over, or it was removed.", place=str(self.place))

    def _replace_result(self) -> None:
        """A store's root is the first of it to go and the last to come, so one of the two is always whole."""
        if self.unfinished == self.finished:
            return
        (self.finished / ROOT).remove()
        self.finished.remove()
        names = [name for name in self.unfinished.sizes() if name != ROOT]
        for batch in (names, [ROOT]):
            self.place.each(lambda name: (self.unfinished / name).copy_to(self.finished / name), batch)
        (self.unfinished / ROOT).remove()
        self.unfinished.remove()


@contextmanager
def claimed(place: Place) -> Iterator[Folder]:
    try:
        _refuse_foreign(place)
    except OSError as error:
        raise InputError(f"cannot reach {error}.", "out") from None
    folder = _OnDisk(place) if isinstance(place, Local) else _AtUrl(place)
    with folder.claim():
        yield folder


def _refuse_foreign(place: Place) -> None:
    if place.is_file():
        raise InputError("is a file, not a folder. Choose a folder for the result.", place=str(place))
    names, result = set(place.names()) - {".DS_Store"}, place / STORE
    is_begun = (
        STORE not in names or store.has_lost_root(result) or "complete" in store.root_attributes(result)
    )
    # A kill may leave any part of a store that is being copied or removed.
    is_begun |= not isinstance(place, Local) and (place / WORK / "owner").is_file()
    if names and not (store.is_finished(result) or (WORK in names and is_begun)):
        raise InputError(
            "holds files that are not a stochpile result. Choose a new or empty folder.", place=str(place)
        )
