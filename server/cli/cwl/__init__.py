"""A process as an EO Application Package (OGC 20-089): CWL, with STAC catalogues in and out."""
