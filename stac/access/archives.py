"""tar, zip and compressed files, told by their content.

No member is ever written under its own name. An uncompressed one is read where it lies, and a compressed
one is unpacked once, into a temporary file.
"""

import bz2
import errno
import gzip
import lzma
import posixpath
import re
import stat
import struct
import tarfile
import threading
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from isolume.core.errors import LimitExceededError, UnavailableError, UnreadableProductError
from isolume.stac.access.byte_ranges import Extent
from isolume.stac.access.cache import Scratch

MAX_MEMBERS = 10_000
LARGEST_MEMBER = 4 << 30
LARGEST_TOTAL = 16 << 30
HIGHEST_RATIO = 200
"""Of unpacked to packed size, once more than `_ALWAYS_ALLOWED` is unpacked."""
DEEPEST_NESTING = 3
_ALWAYS_ALLOWED = 512 << 20
_PIECE = 1 << 20
_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_DAMAGE = (
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, ValueError, RuntimeError),
)


def is_archive(start: bytes) -> bool:
    return start.startswith((b"PK\3\4", b"PK\5\6", *_DECOMPRESSORS)) or _is_tar(start)


def _is_tar(start: bytes) -> bool:
    try:
        tarfile.TarInfo.frombuf(start[:512], "utf-8", "replace")
    except tarfile.HeaderError:
        return False
    return True


class Archive:
    """The regular files of an archive. Links and devices in it are passed over."""

    def __init__(self, extent: Extent, name: str) -> None:
        self._extent, self._name = extent, name
        self._members: dict[str, Extent | zipfile.ZipInfo] = {}
        self._count = self._total = 0
        self._lock = threading.Lock()
        self._scratch: Scratch | None = None
        with self._explained(), extent.open() as file:
            start = file.read(512)
            file.seek(0)
            if _is_tar(start):
                self._list_tar(file, packed=False)
            elif start.startswith(b"PK"):
                self._list_zip()
            elif decompress := next((f for magic, f in _DECOMPRESSORS.items() if start.startswith(magic)), None):
                self._list_compressed(decompress(file))
            else:
                raise UnreadableProductError(f"{name} is not a tar or zip archive.")

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def start(self, name: str, size: int) -> bytes:
        """A member's first bytes, without unpacking the rest."""
        member = self._members[name]
        with self._explained(), member.open() if isinstance(member, Extent) else self._zip.open(member) as file:
            return file.read(size)

    def extent(self, name: str) -> Extent:
        with self._lock, self._explained():
            member = self._members[name]
            if isinstance(member, zipfile.ZipInfo):
                with self._zip.open(member) as file:
                    member = self._members[name] = self._unpack(file)
            return member

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise UnavailableError(
                    f"There is no room to unpack {self._name}. Set TMPDIR to a larger disk."
                ) from None
            raise UnreadableProductError(
                f"the archive {self._name} is damaged or cut off ({str(error)[:100]}), after "
                f"{len(self._members)} files. Download or copy it again."
            ) from None

    def _admit(self, name: str, size: int) -> str:
        """The member's plain name, once the limits are checked."""
        self._count += 1
        self._total += size
        if self._count > MAX_MEMBERS:
            raise LimitExceededError(f"the archive {self._name} has more than {MAX_MEMBERS:,} members.")
        self._check_size(size, self._total)
        plain = posixpath.normpath(name.replace("\\", "/"))
        if plain.startswith("/") or plain.split("/")[0] == ".." or re.match("[A-Za-z]:/", plain):
            raise UnreadableProductError(f"the archive {self._name} has a member outside its folder: {name[:200]!r}.")
        return plain

    def _check_size(self, member: int, total: int) -> None:
        allowed = min(LARGEST_TOTAL, max(_ALWAYS_ALLOWED, HIGHEST_RATIO * self._extent.size))
        if not 0 <= member <= LARGEST_MEMBER or total > allowed:
            raise LimitExceededError(
                f"the archive {self._name} is too large unpacked. The limits are {LARGEST_MEMBER >> 30} GiB a member, "
                f"{LARGEST_TOTAL >> 30} GiB in all, and {HIGHEST_RATIO} times its packed size."
            )

    def _list_compressed(self, stream: Any) -> None:
        is_tar = _is_tar(stream.read(512))
        stream.seek(0)
        if is_tar:
            self._list_tar(stream, packed=True)
            while rest := stream.read(_PIECE):  # the checksum is at the very end
                self._total += len(rest)
                self._check_size(0, self._total)
        else:
            self._members[unpacked_name(self._name)] = self._unpack(stream)

    def _list_tar(self, stream: Any, *, packed: bool) -> None:
        with tarfile.open(fileobj=_SmallReads(stream), mode="r:") as tar:  # type: ignore[call-overload]
            for member in tar:
                name = self._admit(member.name, member.size)
                if member.isfile() and (packed or member.issparse()):
                    self._members[name] = self._unpack(tar.extractfile(member))
                elif member.isfile():
                    self._members[name] = self._extent.part(member.offset_data, member.size)

    def _list_zip(self) -> None:
        file = self._extent.open()
        self._zip = zipfile.ZipFile(file)
        for member in self._zip.infolist():
            name = self._admit(member.filename, member.file_size)
            if member.flag_bits & 1:
                raise UnreadableProductError(f"the archive {self._name} is encrypted. Unpack it first.")
            if member.is_dir() or stat.S_ISLNK(member.external_attr >> 16):
                continue
            self._members[name] = member
            if member.compress_type == zipfile.ZIP_STORED:
                lengths = struct.unpack("<HH", file.read_at(member.header_offset + 26, 4))
                self._members[name] = self._extent.part(member.header_offset + 30 + sum(lengths), member.file_size)

    def _unpack(self, stream: Any) -> Extent:
        scratch = self._scratch = self._scratch or Scratch()
        offset, size = scratch.file.tell(), 0
        while piece := stream.read(_PIECE):
            size += len(piece)
            self._check_size(size, offset + size)
            scratch.file.write(piece)
        scratch.file.flush()
        return Extent(scratch.path, offset, size, scratch)


def unpacked_name(name: str) -> str:
    """The name of the one member of a compressed file that is no tar."""
    return re.sub(r"(?<=.)\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)


class _SmallReads:
    """tarfile reads a long-name header whole, however long that claims to be."""

    def __init__(self, stream: Any) -> None:
        self._stream, self.seek, self.tell = stream, stream.seek, stream.tell

    def seekable(self) -> bool:
        return True

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 2 * _PIECE:
            raise ValueError("a header is too long")
        return self._stream.read(size)
