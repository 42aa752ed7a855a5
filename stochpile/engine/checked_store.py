"""A Zarr store to read from any place, which checks each chunk as it is read."""

import asyncio
from collections.abc import AsyncIterator, Iterable

from zarr.abc.buffer import Buffer, BufferPrototype
from zarr.abc.store import ByteRequest, OffsetByteRequest, RangeByteRequest, Store

from stochpile.engine.integrity import Checksums, checksum, damaged
from stochpile.io.places import Place


class CheckedStore(Store):
    supports_writes, supports_deletes, supports_listing = False, False, True

    def __init__(self, root: Place, checksums: Checksums) -> None:
        super().__init__(read_only=True)
        self.root, self.checksums = root.absolute(), checksums

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckedStore) and self.root == other.root

    def __repr__(self) -> str:
        return str(self.root)

    async def get(
        self, key: str, prototype: BufferPrototype, byte_range: ByteRequest | None = None
    ) -> Buffer | None:
        content = await asyncio.to_thread(self._read, key)
        if content is None:
            return None
        if isinstance(byte_range, RangeByteRequest):
            content = content[byte_range.start : byte_range.end]
        elif byte_range:
            is_offset = isinstance(byte_range, OffsetByteRequest)
            content = content[byte_range.offset if is_offset else -byte_range.suffix :]  # type: ignore[union-attr]
        return prototype.buffer.from_bytes(content)

    async def get_partial_values(
        self, prototype: BufferPrototype, key_ranges: Iterable[tuple[str, ByteRequest | None]]
    ) -> list[Buffer | None]:
        return [await self.get(key, prototype, wanted) for key, wanted in key_ranges]

    async def exists(self, key: str) -> bool:
        return await asyncio.to_thread((self.root / key).is_file)

    async def set(self, key: str, value: Buffer) -> None:
        self._check_writable()

    async def delete(self, key: str) -> None:
        self._check_writable()

    async def list_dir(self, prefix: str) -> AsyncIterator[str]:
        for name in await asyncio.to_thread((self.root / prefix).names):
            yield name

    async def list_prefix(self, prefix: str) -> AsyncIterator[str]:
        for name in await asyncio.to_thread(self.root.sizes):
            if name.startswith(prefix):
                yield name

    def list(self) -> AsyncIterator[str]:
        return self.list_prefix("")

    def _read(self, key: str) -> bytes | None:
        try:
            content = (self.root / key).read()
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
            content = None
        if key in self.checksums and (content is None or checksum(key, content) != self.checksums[key]):
            raise damaged(self.root, [f"{key} is {'lost' if content is None else 'corrupt'}"])
        return content
