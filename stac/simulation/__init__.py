"""Simulated images, written as the products that readers meet in the wild."""
