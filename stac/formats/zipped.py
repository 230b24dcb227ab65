"""The members of a small zip that is held in memory: a workbook, a KMZ or a Shapefile. Nothing is unpacked to disk."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from isolume.core.errors import LimitExceededError, UnreadableProductError
from isolume.stac.access.archives import MAX_MEMBERS

MAGIC = b"PK\x03\x04"
MAX_MEMBER_BYTES = 64 << 20
MAX_TOTAL_BYTES = 384 << 20


class Zipped:
    """A zip whose members are read within limits, by their names in any letter case."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name, self._total = name, 0
        if data.count(b"PK\x01\x02") > MAX_MEMBERS:  # each member's entry in the directory starts so
            raise LimitExceededError(f"the archive {name} has more than {MAX_MEMBERS:,} members.")
        with self._explained():
            self.archive = zipfile.ZipFile(io.BytesIO(data))
        self._members = {entry.filename.replace("\\", "/").lower(): entry for entry in self.archive.infolist()}

    def __contains__(self, member: str) -> bool:
        return member.replace("\\", "/").lower() in self._members

    def ending_in(self, *endings: str) -> list[str]:
        """The members with one of these endings, without the shadow files of macOS."""
        return [path for path in self.archive.namelist() if path.lower().endswith(endings) and "/._" not in f"/{path}"]

    def read(self, member: str, limit: int = MAX_MEMBER_BYTES) -> bytes:
        if member not in self:
            raise UnreadableProductError(f"{self.name} is damaged: it lacks its part {member[:100]}.")
        entry = self._members[member.replace("\\", "/").lower()]
        self._total += entry.file_size
        if entry.file_size > limit:
            raise LimitExceededError(f"{entry.filename} in {self.name} is larger than {limit:,} bytes.")
        if self._total > MAX_TOTAL_BYTES:
            raise LimitExceededError(f"{self.name} is larger than {MAX_TOTAL_BYTES:,} bytes unpacked.")
        if entry.flag_bits & 1:
            raise UnreadableProductError(f"{self.name} is encrypted. Save it without a password.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableProductError(f"{self.name} is compressed in an unusual way. Zip it again with deflate.")
        with self._explained(), self.archive.open(entry) as file:
            return file.read(entry.file_size)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (
            zipfile.BadZipFile,
            zlib.error,
            struct.error,
            EOFError,
            RuntimeError,
            ValueError,
            OverflowError,
        ) as error:
            raise UnreadableProductError(f"{self.name} is not a readable zip: {str(error)[:100]}.") from None
