"""The limits on what a request may read. `limits_for` is the only place where they are put together."""

import re
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import insert, select

from isolume.core.errors import AccessDeniedError
from isolume.processes.runtime.settings import Settings
from isolume.stac.access import Access
from isolume.stac.access.hrefs import local_path
from isolume.stac.catalogue import Database
from isolume.stac.catalogue.database import sqlite_files
from isolume.stac.catalogue.ownership import has_rights
from isolume.stac.catalogue.schema import private_files
from isolume.stac.storage.room import RESERVE
from isolume.stac.storage.uploads import IN_UPLOAD, read_note, uploads_dir

_DATABASE_NAMES = {path.name for path in sqlite_files(Path("isolume.db"))}  # also those of copies and backups


@dataclass(frozen=True, kw_only=True)
class ReadingLimits(Access):
    """Reads within `paths`, but never the server's own files or another user's upload, even if `paths` holds them."""

    private: tuple[Path, ...]
    """Files and folders that are closed to everyone."""
    uploads: Path
    caller: str | None
    staging: Path | None = None
    """The one private folder that is open: that of the job's own unpublished files."""
    lent: frozenset[str] = frozenset()
    """The ids of others' uploads that may be read, because the item that is being opened shares them."""

    def _permitted(self, href: str | Path) -> Path:
        found = IN_UPLOAD.search(local_path(str(href)))
        is_ours = found and (self.uploads / found["id"]).is_dir()  # the path may be from before a move
        path = super()._permitted(f"{self.uploads / found['id']}{found['rest'] or ''}" if found and is_ours else href)
        if reason := self._refusal(path):
            raise AccessDeniedError(f"{href} {reason}.")
        return path

    def list_folder(self, href: str) -> list[str] | None:
        """What is closed is left out, so that a listing does not tell that it exists."""
        names = super().list_folder(href)
        if not names or not self.is_plain(href):
            return names
        folder = self._permitted(href)
        return [name for name in names if not self._refusal(folder / name)]

    def _refusal(self, path: Path) -> str | None:
        if self.staging and path.is_relative_to(self.staging):
            return None
        text = f"{path}/"
        if path.name in _DATABASE_NAMES or any(text.startswith(f"{place}/") for place in self.private):
            return "is one of the server's own files"
        if text.startswith(f"{self.uploads}/"):
            folder = self.uploads / re.split("[/#]", text.removeprefix(f"{self.uploads}/"))[0]
            note = read_note(folder)
        elif found := IN_UPLOAD.search(str(path)):  # in a copy or a backup, if it has a note
            folder = Path(str(path)[: found.end("id")])
            if (note := read_note(folder)) is None:
                return None
        else:
            return None
        may_read = note and (has_rights(self.caller, note["owner"]) or folder.name in self.lent)
        return None if may_read else "is not an upload of yours, or has been deleted"


def limits_for(
    settings: Settings, database: Database, caller: str | None, *, job_id: str | None = None, results: bool = True
) -> ReadingLimits:
    """What `caller` may read: the allowed folders and hosts, their own uploads, and the files of the job `job_id`.

    With `results`, the published files of all items may be read too, and what else is open in the data directory.
    """
    storage, uploads = settings.open_storage(), uploads_dir(settings.data_dir).resolve()
    staging = storage.staging_dir(job_id).resolve() if job_id else None
    with database.connect() as connection:
        secrets = [*_secret_files(settings), *map(Path, connection.scalars(select(private_files.c.path)))]
    own = [settings.data_dir / "staging", settings.data_dir / RESERVE, Path("/proc")]  # /proc has the environment
    own += sqlite_files(database.file.resolve()) if database.file else []
    paths = [*(path.expanduser() for path in settings.allow_path), uploads, *filter(None, [staging])]
    return ReadingLimits(
        (*paths, settings.data_dir, storage.assets_dir) if results else tuple(paths),
        (*settings.allow_host, *(storage.hosts if results else ())),
        private=tuple(dict.fromkeys(path.resolve() for path in (*own, *secrets))),
        uploads=uploads,
        caller=caller,
        staging=staging,
    )


def register_secret_files(settings: Settings, database: Database) -> None:
    """Tell every worker on this database which files hold the server's secrets."""
    named = {str(path) for path in _secret_files(settings)}
    with database.begin() as connection:
        for path in named - set(connection.scalars(select(private_files.c.path))):
            connection.execute(insert(private_files).values(path=path))


def _secret_files(settings: Settings) -> list[Path]:
    """Only a server's settings have these fields."""
    named = [getattr(settings, "token_file", None), *getattr(settings, "private_files", ())]
    return [path.expanduser().absolute() for path in named if path]
