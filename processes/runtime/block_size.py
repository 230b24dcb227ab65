"""Blocks sized by bytes, so that memory does not grow with the number of bands."""

MAX_BLOCK_BYTES = 64 << 20
"""Of one scene's block as float32. That is 16 bands of 1024 × 1024 pixels."""
_USUAL_SIDE = 1024
_MIN_SIDE = 16


def block_side(bands: int, wanted: int = _USUAL_SIDE) -> int:
    """Return the side in pixels of a block of this many bands: `wanted`, halved until the block is small enough.

    An operator who asks for blocks larger than the usual ones allows as many times more bytes.
    """
    side, allowed = wanted, MAX_BLOCK_BYTES * max(1, wanted / _USUAL_SIDE) ** 2
    while 4 * bands * side**2 > allowed and side // 2 >= _MIN_SIDE:
        side //= 2
    return side
