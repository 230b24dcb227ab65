"""One log format for the server and its workers, on standard error, and no secrets in it."""

import logging
import re

_USER_INFO = re.compile(r"(?<=://)[^\s/?#]*@")
_QUERY = re.compile(r"(://[^\s?#]{0,2000})\?[^\s\"<>]*[^\s\"'<>.,;:)]")
_BEARER = re.compile(r"(?<=Bearer )[A-Za-z0-9._~+/=-]{16,}")


def without_secrets(text: str) -> str:
    """`text` less bearer tokens, and less the passwords and query strings of its URLs."""
    return _BEARER.sub("…", _QUERY.sub(r"\1", _USER_INFO.sub("", text)))


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))  # tracebacks and libraries' messages too


def configure_logging(level: str) -> None:
    """`level` applies to our own messages; libraries log only warnings."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    logging.captureWarnings(True)
    logging.getLogger("isolume").setLevel(level.upper())
    logging.getLogger("pygeoapi.l10n").setLevel(logging.ERROR)  # it warns of every key that is no language
