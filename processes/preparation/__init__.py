"""Cataloguing and calibration."""
