"""Building STAC items, and the links between them."""
