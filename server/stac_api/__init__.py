"""The STAC API, on stac-fastapi."""

import importlib
import logging


def _import_quietly() -> None:
    """On import, stac-fastapi warns that it has no title yet. Ours is given later."""
    logger, drop_all = logging.getLogger("stac_fastapi.types.config"), logging.Filter("nothing")
    logger.addFilter(drop_all)
    try:
        importlib.import_module("stac_fastapi.types.core")
    finally:
        logger.removeFilter(drop_all)


_import_quietly()
