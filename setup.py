"""Install the four top-level folders under one namespace, with every sub-package and data file."""

from setuptools import find_namespace_packages, setup

FOLDERS = ("core", "stac", "processes", "server")
FOUND = find_namespace_packages(include=[*FOLDERS, *(f"{folder}.*" for folder in FOLDERS)], exclude=["*.__pycache__"])

setup(
    package_dir={f"isolume.{folder}": folder for folder in FOLDERS},
    packages=[f"isolume.{name}" for name in FOUND],
    package_data={"": ["*.*"]},
)
