"""Sensors, the sun, and the units that pixels come in."""
