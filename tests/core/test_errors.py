import subprocess
import sys

import pytest

from isolume.core.errors import AssumptionError, InputError, naming_input


def test_the_innermost_input_names_an_error():
    with pytest.raises(InputError, match=r"^dem: it is void$"), naming_input("scene"), naming_input("dem"):
        raise AssumptionError("it is void")
    assert str(InputError("it is void")) == "it is void"


def test_importing_the_errors_loads_no_numpy():
    code = "import sys, isolume.core.errors; print('numpy' in sys.modules, isolume.core.Quality.CLOUD.value)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False 4\n"
