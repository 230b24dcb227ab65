"""Whole scenes: isolume against the floor, GRASS and OTB. Run by `make bench`."""
