"""Cataloguing, calibration and mosaics."""
