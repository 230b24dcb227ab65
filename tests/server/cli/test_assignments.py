from hypothesis import given
from hypothesis import strategies as st

from isolume.processes.framework.ogc_description import describe
from isolume.processes.framework.registry import get_process
from isolume.server.cli.assignments import format_assignments, parse_assignments, with_absolute_paths

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
)


def test_values_are_json_or_text_and_repeats_make_lists():
    arguments = ["a=1", "b=[1,2]", "c=http://h/?x=1", "d=x", "d=2", "e=NaN", "f="]
    expected = {"a": 1, "b": [1, 2], "c": "http://h/?x=1", "d": ["x", 2], "e": "NaN", "f": ""}
    assert parse_assignments(arguments) == expected


@given(st.dictionaries(st.text("abc_", min_size=1), VALUES))
def test_printed_examples_read_back(inputs):
    assert parse_assignments(format_assignments(inputs)) == inputs


def test_only_inputs_that_name_files_become_absolute(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path)
    inputs = {"scenes": ["here", {"href": "here"}, "an-item-id"], "collection": "here"}
    absolute = with_absolute_paths(inputs, describe(get_process("irmad-normalize"))["inputs"])
    here = str(tmp_path / "here")
    assert absolute == {"scenes": [here, {"href": here}, "an-item-id"], "collection": "here"}
