"""One log format for the server and its workers, on standard error."""

import logging


def configure_logging(level: str) -> None:
    """`level` applies to our own messages; libraries log only warnings."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s", level=logging.WARNING)
    logging.getLogger("isolume").setLevel(level.upper())
    logging.getLogger("pygeoapi.l10n").setLevel(logging.ERROR)  # it warns of every key that is no language
