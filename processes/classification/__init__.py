"""Class maps, and change between them."""
