"""Removing items and uploads with their files, so that a crash or a full disk leaves nothing that dangles.

One transaction checks that nothing needs an item, takes it out of the catalogue, and notes that its files are to go.
The files go after that, and whatever a crash leaves of them is found by its note.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from sqlalchemy import Connection, delete, insert, select
from sqlalchemy.exc import DBAPIError

from isolume.server.problems import ConflictError, DiskFullError
from isolume.stac.catalogue import Catalogue
from isolume.stac.catalogue.dependencies import readers_of
from isolume.stac.catalogue.schema import items, removals
from isolume.stac.items.links import UPLOADS
from isolume.stac.storage import Storage, WrongStorageError
from isolume.stac.storage.room import is_full, keep_reserve, release_reserve, says_no_room
from isolume.stac.storage.uploads import note_path, remove_upload

type Choice = Callable[[Connection], Sequence[str]]
"""Gives the ids of the items to remove, inside the transaction that removes them."""


class Remover:
    """Removes from one catalogue and its storage."""

    def __init__(self, catalogue: Catalogue, storage: Storage) -> None:
        self.catalogue, self.database, self.storage = catalogue, catalogue.database, storage

    def write[T](self, change: Callable[[Connection], T], *, doomed: Choice | None = None) -> T:
        """Run a transaction that leads to free space, even if the disk is full.

        It then gets the room of the reserve. If that is not enough, the files of the items that `doomed` chooses go
        before their rows. `change` may be run more than once.
        """

        def files_first() -> None:
            with self.database.begin() as connection:  # taking the lock needs no room
                for item_id in self._with_files(connection, doomed(connection) if doomed else ()):
                    self.storage.empty(item_id)

        for make_room in (bool, self._use_reserve, files_first):
            try:
                make_room()
                with self.database.begin() as connection:
                    return change(connection)
            except DBAPIError as error:
                if not (says_no_room(error) or is_full(self.storage.data_dir)):
                    raise
        raise DiskFullError("The disk is too full even to record a removal. Delete an upload or a larger result.")

    def _use_reserve(self) -> None:
        release_reserve(self.storage.data_dir)
        if self.database.is_sqlite:  # so that SQLite writes its log from the start again, in space that it already has
            with suppress(DBAPIError), self.database.connect() as connection:
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")

    def remove_items(self, choose: Choice) -> int:
        """Remove the chosen items, and the files that jobs wrote for them. Returns how many there were."""

        def take_out(connection: Connection) -> Sequence[str]:
            item_ids = choose(connection)
            for item_id in self._with_files(connection, item_ids):
                connection.execute(delete(removals).where(removals.c.item_id == item_id))
                connection.execute(insert(removals).values(item_id=item_id, location=self.storage.location))
            self.catalogue.delete_items(connection, item_ids)
            return item_ids

        item_ids = self.write(take_out, doomed=choose)
        for item_id in item_ids:
            self._remove_files(item_id)
        return len(item_ids)

    def finish_removals(self) -> int:
        """Remove the files that were left by a crash after their items had gone. Returns the number of folders."""
        with self.database.connect() as connection:
            item_ids = list(connection.scalars(select(removals.c.item_id)))
        return sum(map(self._remove_files, item_ids))

    def remove_upload(self, folder: Path) -> None:
        """Raises `ConflictError` while an item reads the upload. It writes nothing, so a full disk cannot stop it."""
        with self.database.begin() as connection:
            if readers := readers_of(connection, UPLOADS + folder.name):
                raise ConflictError(f"Its files are the pixels of {', '.join(readers[:5])}. Delete that first.")
            note_path(folder).unlink(missing_ok=True)
        remove_upload(folder)

    def restore_reserve(self) -> None:
        keep_reserve(self.storage.data_dir)

    def require_home(self, connection: Connection, item_ids: Sequence[str]) -> None:
        """Raise `WrongStorageError` if the files of any of these items are in another storage."""
        self._with_files(connection, item_ids)

    def _with_files(self, connection: Connection, item_ids: Sequence[str]) -> list[str]:
        made = []
        for item_id in item_ids:
            row = connection.execute(select(items.c.job_id, items.c.location).where(items.c.id == item_id)).first()
            if row and row.job_id:
                self.storage.require_home_of(item_id, row.location)
                made.append(item_id)
        return made

    def _remove_files(self, item_id: str) -> bool:
        def remove(connection: Connection) -> bool:
            noted = connection.execute(select(removals.c.location).where(removals.c.item_id == item_id)).first()
            if noted is None:
                return False
            self.storage.require_home_of(item_id, noted.location)
            if self.catalogue.get_record(item_id, connection) is None:  # a job may have recorded the same input again
                self.storage.remove(item_id)
            connection.execute(delete(removals).where(removals.c.item_id == item_id))
            return True

        with suppress(WrongStorageError):
            return self.write(remove)
        return False
