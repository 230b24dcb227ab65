"""The routes that belong to neither the OGC API nor the STAC API."""
