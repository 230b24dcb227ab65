"""Whose a job, item, collection or upload is, and the one rule that decides who may use it as their own.

An owner is the name of a token. None is the operator: the command line, Python, and a server that has no tokens.
"""

from collections.abc import Container

from sqlalchemy import Connection, select

from isolume.core.errors import AccessDeniedError
from isolume.stac.catalogue import schema

NOBODY = ""
"""A visitor without a token on a server that has tokens. No token has this name, so the visitor owns nothing."""


def has_rights(caller: str | None, owner: str | None) -> bool:
    """Whether `caller` may act on what `owner` owns. Users have rights to their own, and the operator to all."""
    return caller is None or caller == owner


def require_rights(caller: str | None, owner: str | None, name: str, remedy: str = "") -> None:
    """Raise `AccessDeniedError` unless `has_rights`. `name` starts a sentence, as in "The item x"."""
    if not has_rights(caller, owner):
        whose = "the operator" if owner is None else "another user"
        raise AccessDeniedError(f"{name} belongs to {whose}. {remedy}".rstrip())


def require_place_in(connection: Connection, caller: str | None, collection_id: str, shared: Container[str]) -> None:
    """Raise unless `caller` may put items into this collection: it is one of `shared`, or is new, or is theirs."""
    table = schema.collections.c
    row = connection.execute(select(table.owner).where(table.id == collection_id)).first()
    if row and collection_id not in shared:
        require_rights(caller, row.owner, f"The collection {collection_id}", "Name a new one, or one of your own.")
