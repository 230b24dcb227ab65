"""Real imagery and schemas, which lie outside the repository."""

import os
from pathlib import Path

from tests.support.services import unavailable

SHARED = Path(os.environ.get("ISOLUME_TEST_DATA") or Path(__file__).parents[3] / "shared").resolve()


def shared_folder(folder):
    """A folder under ISOLUME_TEST_DATA. Without it the test is skipped, or fails in CI."""
    if not (SHARED / folder).is_dir():
        unavailable(f"needs {folder} under ISOLUME_TEST_DATA")
    return SHARED / folder
