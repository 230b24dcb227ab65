import sys
from pathlib import Path

import pytest

from isolume.core.atmosphere.sixs.program import (
    SixSUnavailableError,
    ending_with_parent,
    find_program,
    loader_environment,
)


def test_a_named_program_must_be_executable(tmp_path):
    assert find_program(Path(sys.executable)) == Path(sys.executable)
    with pytest.raises(SixSUnavailableError, match="is not an executable file") as caught:
        find_program(tmp_path / "absent")
    assert caught.value.cause.endswith("absent is not an executable file")


@pytest.mark.skipif(sys.platform != "linux", reason="the packaged 6S and its loader are for Linux")
def test_the_packaged_program_finds_its_fortran_library(tmp_path):
    assert loader_environment(tmp_path)["LD_LIBRARY_PATH"].startswith(str(tmp_path))
    assert (tmp_path / "libgfortran.so.5").is_file() and find_program().name.startswith("sixsV1.1")
    assert ending_with_parent() is not None
