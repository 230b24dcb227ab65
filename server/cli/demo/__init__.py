"""The main job end to end, on simulated scenes: `isolume demo`."""

from isolume.server.cli.demo.tour import run_demo

__all__ = ["run_demo"]
