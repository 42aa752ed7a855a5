"""Where results lie: a folder of this machine, or anything that fsspec reaches by a URL.

A place never shows the credentials in its URL, and takes them out of every error that it passes on.
"""

import os
import re
import shutil
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar
from urllib.parse import quote, unquote

from stochpile.errors import InputError

if TYPE_CHECKING:
    from fsspec import AbstractFileSystem

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_URL = re.compile(r"([a-z][a-z0-9+_-]*::)*[a-z][a-z0-9+_-]+://", re.IGNORECASE)
# What pathlib makes of a URL.
_FOLDED_URL = re.compile(r"[a-z][a-z0-9+_-]+:[/\\]", re.IGNORECASE)
# A password runs up to the last @, since it may hold slashes.
_LOGIN = re.compile(r"(?<=://)([^/:]*(?::(?:(?!::).)*)?)@")
_QUERY = re.compile(r"\?((?:(?!::).)*)")
_REQUESTS_AT_ONCE = 16


class Place(ABC):
    """A file or a folder, which need not exist."""

    @abstractmethod
    def __truediv__(self, name: str) -> Self: ...

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def parent(self) -> Self: ...

    @abstractmethod
    def is_file(self) -> bool: ...

    @abstractmethod
    def names(self) -> list[str]:
        """Of what lies in this folder; none if it is not one."""

    @abstractmethod
    def sizes(self) -> dict[str, int | None]:
        """Every file at any depth below this folder, by its path from here."""

    @abstractmethod
    def read(self) -> bytes: ...

    @abstractmethod
    def write(self, content: bytes | memoryview) -> None:
        """Makes the folders above it."""

    @abstractmethod
    def remove(self) -> None:
        """With all that it holds, if it exists."""

    @abstractmethod
    def copy_to(self, target: Self) -> None:
        """A file. The two may share their bytes, so replace either but never write into it."""

    @abstractmethod
    def move_to(self, target: Self) -> None:
        """A file, in place of any that is there."""

    def is_folder(self) -> bool:
        return bool(self.names())

    def absolute(self) -> Self:
        return self

    def each(self, request: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        """Many small requests to this storage; at once, where each has to wait for an answer."""
        return list(map(request, items))


@dataclass(frozen=True)
class Local(Place):
    path: Path

    def __str__(self) -> str:
        return str(self.path)

    def __truediv__(self, name: str) -> Self:
        return type(self)(self.path / name)

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def parent(self) -> Self:
        return type(self)(self.path.parent)

    def absolute(self) -> Self:
        return type(self)(self.path.absolute())

    def is_file(self) -> bool:
        return self.path.is_file()

    def is_folder(self) -> bool:
        return self.path.is_dir()

    def names(self) -> list[str]:
        return os.listdir(self.path) if self.path.is_dir() else []

    def sizes(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for entry in list(os.scandir(self.path)) if self.path.is_dir() else ():
            if entry.is_dir():
                found |= {f"{entry.name}/{name}": size for name, size in (self / entry.name).sizes().items()}
            elif entry.is_file():
                found[entry.name] = entry.stat().st_size
        return found

    def read(self) -> bytes:
        return self.path.read_bytes()

    def write(self, content: bytes | memoryview) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_bytes(content)

    def remove(self) -> None:
        if self.path.is_dir():
            shutil.rmtree(self.path, ignore_errors=True)
        else:
            self.path.unlink(missing_ok=True)

    def copy_to(self, target: Self) -> None:
        target.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            os.link(self.path, target.path)
        except OSError:
            shutil.copyfile(self.path, target.path)

    def move_to(self, target: Self) -> None:
        os.replace(self.path, target.path)


@dataclass(frozen=True, repr=False)
class Remote(Place):
    """`steps` lead from the URL to this place, and may begin with ".."."""

    url: str = field(repr=False)
    steps: tuple[str, ...] = ()

    def __str__(self) -> str:
        first, chained, rest = _QUERY.sub("", _LOGIN.sub("", self.url)).partition("::")
        if "://" not in first:
            first, rest = f"{first}::{rest}", ""
        return self._walked(first) + (chained + rest if rest else "")

    __repr__ = __str__

    def __truediv__(self, name: str) -> Self:
        return replace(self, steps=(*self.steps, *filter(None, name.split("/"))))

    @property
    def name(self) -> str:
        with self._opened() as (_, path):
            return path.rpartition("/")[2]

    @property
    def parent(self) -> Self:
        return self / ".."

    def is_file(self) -> bool:
        with self._opened() as (storage, path):
            storage.invalidate_cache()
            return bool(storage.isfile(path))

    def names(self) -> list[str]:
        with suppress(FileNotFoundError, NotADirectoryError), self._opened() as (storage, path):
            storage.invalidate_cache()
            found = (each.rstrip("/") for each in storage.ls(path, detail=False))
            return [each.rpartition("/")[2] for each in found if each.lstrip("/") != path.lstrip("/")]
        return []

    def sizes(self) -> dict[str, int | None]:
        with self._opened() as (storage, path):
            storage.invalidate_cache()
            stem, found = f"{path}/".lstrip("/"), storage.find(path, detail=True)
        below = ((name.lstrip("/"), about.get("size")) for name, about in found.items())
        return {name.removeprefix(stem): size for name, size in below if name.startswith(stem)}

    def read(self) -> bytes:
        with self._opened() as (storage, path):
            return bytes(storage.cat_file(path))

    def write(self, content: bytes | memoryview) -> None:
        with self._opened() as (storage, path):
            _in_folder(storage, path, lambda: storage.pipe_file(path, bytes(content)))

    def upload(self, file: Path) -> None:
        with self._opened() as (storage, path):
            _in_folder(storage, path, lambda: storage.put_file(str(file), path))

    def remove(self) -> None:
        # File by file, since fsspec would take a * or [ in the path for a pattern.
        names = list(self.sizes())
        self.each(Remote._remove_file, [self / name for name in names] or [self] * self.is_file())
        paths = [name.split("/") for name in names]
        folders = {"/".join(path[:depth]) for path in paths for depth in range(len(path))}
        for folder in sorted(folders, reverse=True):
            with suppress(OSError), (self / folder)._opened() as (storage, path):
                # An object store has no folders, and would remove an empty bucket.
                if not storage.async_impl:
                    storage.rmdir(path)

    def copy_to(self, target: Self) -> None:
        with self._opened() as (storage, path), target._opened() as (_, there):
            try:
                _in_folder(storage, there, lambda: storage.cp_file(path, there))
            except NotImplementedError:
                target.write(self.read())

    def move_to(self, target: Self) -> None:
        self.copy_to(target)
        self._remove_file()

    def each(self, request: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        with self._opened() as (storage, _):
            is_concurrent = storage.async_impl
        if not is_concurrent:
            return super().each(request, items)
        with ThreadPoolExecutor(_REQUESTS_AT_ONCE) as pool:
            return list(pool.map(request, items))

    def _remove_file(self) -> None:
        with suppress(FileNotFoundError), self._opened() as (storage, path):
            storage.rm_file(path)

    def _walked(self, path: str) -> str:
        path = path if path.endswith("://") else path.rstrip("/")
        for step in self.steps:
            joint = "" if path.endswith("://") else "/"
            path = path.rpartition("/")[0] if step == ".." else f"{path}{joint}{step}"
        return path

    @contextmanager
    def _opened(self) -> Iterator[tuple["AbstractFileSystem", str]]:
        """Whatever the storage's library raises becomes an `OSError`, with no trace of where it came from."""
        from fsspec.core import url_to_fs

        try:
            storage, root = url_to_fs(self.url)
            yield storage, self._walked(root)
            return
        except Exception as error:
            kinds = (FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError)
            kind = next((each for each in kinds if isinstance(error, each)), OSError)
            text = self._without_secrets(f"{type(error).__name__}: {error}".removesuffix(": "))
        raise kind(f"{self} ({text})") from None

    def _without_secrets(self, text: str) -> str:
        logins, queries = _LOGIN.findall(self.url), _QUERY.findall(self.url)
        parts = [part for login in logins for part in (login, *re.split("[:/@]", login))]
        parts += [part for query in queries for part in (query, *re.findall("=([^&]*)", query))]
        forms = {form for part in parts for form in (part, unquote(part), quote(part, safe="")) if form}
        for secret in sorted(forms, key=len, reverse=True):
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", "…", text, flags=re.IGNORECASE)
        return text


def _in_folder(storage: "AbstractFileSystem", path: str, write: Callable[[], object]) -> None:
    """Makes folders where the storage has such things, but never a bucket."""
    try:
        write()
    except FileNotFoundError:
        if not storage.exists(path[: path.find("/", 1)]):
            raise
        storage.makedirs(path.rpartition("/")[0], exist_ok=True)
        write()


Address = str | os.PathLike[str] | Place


def place_of(address: Address) -> Place:
    if isinstance(address, Place):
        return address
    text = os.fspath(address)
    if not _URL.match(text):
        if _FOLDED_URL.match(text) and not os.path.exists(text.partition(":")[0] + ":"):
            raise InputError("a URL needs '://' and must be given as text, not as a Path.")
        return Local(Path(text))
    from fsspec.implementations.local import LocalFileSystem

    remote = Remote(text)
    try:
        with remote._opened() as (storage, path):
            return Local(Path(path or "/")) if isinstance(storage, LocalFileSystem) else remote
    except OSError as error:
        raise InputError(f"cannot open {error}. A URL needs the fsspec package for its storage.") from None


@contextmanager
def delivered(address: Address) -> Iterator[Path]:
    """A path of this machine to write to. For a URL, all that is written beside it is then sent there."""
    place = place_of(address)
    if isinstance(place, Local):
        yield place.path
        return
    assert isinstance(place, Remote)
    with tempfile.TemporaryDirectory() as folder:
        try:
            yield Path(folder, place.name)
        except InputError as error:
            if not (error.place or "").startswith(folder):
                raise
            raise InputError(error.message, error.key, str(place)) from None
        for name in Local(Path(folder)).sizes():
            (place.parent / name).upload(Path(folder, name))
