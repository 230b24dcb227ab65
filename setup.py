"""Install `api/` as the package `isolume`, and the other four source folders inside it."""

from setuptools import find_namespace_packages, setup

FOLDERS = ("core", "stac", "processes", "server")
FOUND = find_namespace_packages(include=[*FOLDERS, *(f"{folder}.*" for folder in FOLDERS)], exclude=["*.__pycache__"])

setup(
    package_dir={"isolume": "api"} | {f"isolume.{folder}": folder for folder in FOLDERS},
    packages=["isolume", *(f"isolume.{name}" for name in FOUND)],
    package_data={"": ["*.*"]},
)
