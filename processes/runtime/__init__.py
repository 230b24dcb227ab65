"""Running a process: its settings and workspace, passes over blocks, and writing its output."""
