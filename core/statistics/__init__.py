"""Small statistics that merge across blocks, and line fits."""
