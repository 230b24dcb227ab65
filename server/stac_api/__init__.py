"""The STAC API, on stac-fastapi."""

import logging

# On import, stac-fastapi warns that it has no title yet.
logging.getLogger("stac_fastapi.types.config").setLevel(logging.ERROR)
