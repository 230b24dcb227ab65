"""The operator's bearer tokens, and whose each is."""

import hashlib
import json
import re

from isolume.core.errors import InvalidParameterError
from isolume.server.settings import ServerSettings

_TOKEN = re.compile(r"[A-Za-z0-9._~+/=-]{16,}")


class Tokens:
    """Owners are looked up by digest, so the time of a look-up tells nothing about a token."""

    def __init__(self, settings: ServerSettings) -> None:
        self._by_token: dict[str, str] = {}
        self._by_session: dict[str, str] = {}
        if settings.tokens is not None:
            self._add(settings.tokens.get_secret_value().replace(",", " ").split(), "ISOLUME_TOKENS", "entry")
        if settings.token_file is not None:
            try:
                data = settings.token_file.expanduser().read_bytes()
                text = data.decode(json.detect_encoding(data))
            except (OSError, UnicodeError) as error:
                reason = error.strerror if isinstance(error, OSError) else "it is not UTF-8"
                raise InvalidParameterError(f"cannot read {settings.token_file}: {reason}", "--token-file") from None
            self._add(text.splitlines(), "--token-file", "line")

    @property
    def are_on(self) -> bool:
        return bool(self._by_token)

    def owner(self, token: str) -> str | None:
        return self._by_token.get(_digest(token))

    def session_owner(self, session: str) -> str | None:
        return self._by_session.get(_digest(session))

    def _add(self, entries: list[str], source: str, unit: str) -> None:
        before = len(self._by_token)
        for number, entry in enumerate(map(str.strip, entries), 1):
            if not entry or entry.startswith("#"):
                continue
            name, _, token = (part.strip() for part in entry.rpartition(":"))
            if not _TOKEN.fullmatch(token):
                message = f"{unit} {number} is not NAME:TOKEN with a token of 16 or more letters, digits or ._~+/=-"
                raise InvalidParameterError(message, source)
            if self.owner(token):
                raise InvalidParameterError(f"{unit} {number} repeats a token", source)
            owner = name or f"token-{_digest(token)[:8]}"
            self._by_token[_digest(token)] = self._by_session[_digest(session_of(token))] = owner
        if len(self._by_token) == before:  # else an emptied file would open the server to all
            raise InvalidParameterError("it holds no token", source)


def session_of(token: str) -> str:
    """What a browser keeps in its cookie. It is no bearer token, and ends when the token is withdrawn."""
    return _digest(f"session:{token}")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
