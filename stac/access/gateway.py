"""The one way in for files and URLs."""

from dataclasses import dataclass
from pathlib import Path

from isolume.core.errors import AccessDeniedError, LimitExceededError, UnreadableProductError
from isolume.stac.access import http
from isolume.stac.access.hrefs import is_url, local_path
from isolume.stac.access.remote import RemoteFile

LARGEST_DOCUMENT = 64 << 20


@dataclass(frozen=True)
class Access:
    """What may be read. None means no limit, as for a user's own command line."""

    paths: tuple[Path, ...] | None = None
    hosts: tuple[str, ...] | None = None
    """Private and loopback hosts that may be contacted. Public ones always may."""

    def path(self, href: str | Path) -> Path:
        """The real path of an existing file or folder, once links are followed and the limits checked."""
        try:
            given = Path(local_path(str(href)))
            path = (given.expanduser() if self.paths is None else given).resolve()
            # The limits come first, so that an answer never tells whether a forbidden file exists.
            if self.paths is not None and not any(path.is_relative_to(root.resolve()) for root in self.paths):
                raise AccessDeniedError(
                    f"{href} is outside the folders that this server may read. "
                    "The operator can add one with --allow-path."
                )
            if not (path.is_file() or path.is_dir()):
                raise UnreadableProductError(f"there is no file or folder {href}.")
        except (OSError, ValueError, RuntimeError) as error:
            raise UnreadableProductError(f"{str(href)[:200]} is not a usable path.") from error
        return path

    def read_bytes(self, href: str | Path, limit: int = LARGEST_DOCUMENT) -> bytes:
        """A whole document, such as metadata, an item or a table."""
        if is_url(str(href)):
            return http.get(str(href), self.hosts, limit=limit).content
        data = self.read_start(href, limit + 1)
        if len(data) > limit:
            raise LimitExceededError(f"{href} is larger than {limit:,} bytes.")
        return data

    def read_start(self, href: str | Path, size: int = 4096) -> bytes:
        """The first bytes of a file, to tell its kind."""
        if is_url(str(href)):
            return self.open_remote(str(href)).read(size)
        try:
            with self.path(href).open("rb") as file:
                return file.read(size)
        except OSError as error:
            raise UnreadableProductError(f"{href} cannot be read: {error.strerror}.") from None

    def open_remote(self, url: str) -> RemoteFile:
        return RemoteFile(url, self.hosts)
