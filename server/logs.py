"""One log format for the server and its workers, on standard error, and no secrets in it."""

import logging
import re
import time
from collections import Counter

_USER_INFO = re.compile(r"(?<=://)[^\s/?#]*@")
_QUERY = re.compile(r"(://[^\s?#]{0,2000})\?[^\s\"<>]*[^\s\"'<>.,;:)]")
_BEARER = re.compile(r"(?<=Bearer )[A-Za-z0-9._~+/=-]{16,}")
MAX_REPEATS_A_MINUTE = 10


def without_secrets(text: str) -> str:
    """`text` less bearer tokens, and less the passwords and query strings of its URLs."""
    return _BEARER.sub("…", _QUERY.sub(r"\1", _USER_INFO.sub("", text)))


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))  # tracebacks and libraries' messages too


class _FewRepeats(logging.Filter):
    """A client can make a library log the same thing without end, so each line of a library may log only so often."""

    def __init__(self) -> None:
        super().__init__()
        self.minute_began, self.counts = time.monotonic(), Counter[tuple[str, int]]()

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.partition(".")[0] == "isolume":
            return True
        if time.monotonic() - self.minute_began > 60:
            self.minute_began, self.counts = time.monotonic(), Counter()
        place = record.pathname, record.lineno
        self.counts[place] += 1
        if self.counts[place] == MAX_REPEATS_A_MINUTE:
            record.msg = f"{record.msg} (More of these are not logged for up to a minute.)"
        return self.counts[place] <= MAX_REPEATS_A_MINUTE


def configure_logging(level: str) -> None:
    """`level` applies to our own messages; libraries log only warnings."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    handler.addFilter(_FewRepeats())
    logging.basicConfig(handlers=[handler], level=logging.WARNING)
    logging.captureWarnings(True)
    logging.getLogger("isolume").setLevel(level.upper())
    # These warn of every key that is no language, and of every request with no offset.
    for name in ("pygeoapi.l10n", "pygeoapi.api.itemtypes"):
        logging.getLogger(name).setLevel(logging.ERROR)
