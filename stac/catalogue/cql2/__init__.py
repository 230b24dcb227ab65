"""CQL2 filters, parsed and turned into SQL."""
