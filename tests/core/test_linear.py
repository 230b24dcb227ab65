from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isolume.core.linear import Linear

lines = st.builds(Linear, st.floats(0.1, 10), st.floats(-100, 100))


@given(lines, lines, st.floats(-100, 100))
def test_lines_chain_and_undo(first, second, x):
    assert first(x) == approx(first.gain * x + first.offset)
    assert first.then(second)(x) == approx(second(first(x)), abs=1e-9)
    assert first.inverse()(first(x)) == approx(x, abs=1e-9)
    assert Linear()(x) == x
