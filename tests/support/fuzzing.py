"""A seeded fuzzer: it spoils valid files a little, and accepts a result or a clear error, and nothing else.

ISOLUME_FUZZ_RUNS sets the number of runs for each seed file, and ISOLUME_FUZZ_SEED where they start.
"""

import os
import random
import re
import traceback

from isolume.core.errors import InputError

_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?")
_WORD = re.compile(rb'"[^"\n]{0,40}"|(?<=>)[^<>]{1,40}(?=<)|\w+|\[[^\[\]]{0,60}\]|\{[^{}]{0,80}\}')
_ELEMENT = re.compile(rb"[^\n]*\n|<(\w+)[^<>]*>[^<>]*</\1>|<[^<>]*/>")
_NUMBERS = [
    b"0",
    b"-1",
    b"1e308",
    b"-1e308",
    b"1e-320",
    b"1e999",
    b"nan",
    b"inf",
    b"9" * 30,
    b"9" * 5000,
    b"0.5",
    b"90",
]
_NUMBERS += [b"65536", b"9999", b"1,5", b"1e30", b"", b"null", b"\xd9\xa3", b"\xc2\xb2"]
_WORDS = [
    b"",
    b"null",
    b"true",
    b"[]",
    b"{}",
    b"[[]]",
    b'""',
    b'"',
    b"'",
    b"\\",
    b"\0",
    b"\xff",
    b"\n",
    b"<",
    b"&",
    b".",
]
_WORDS += [b'"\\ud800"', b"[" * 3000, b"(" * 3000, b"x" * 5000, b"\xc2\xb0", b"%", b",", b";", b"\r", b"7", b"-"]


def mutate(data, rng):
    """`data` with one to three changes: to a number, a word, a line or element, or raw bytes."""
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        pattern, choices = rng.choice(
            [(_NUMBER, _NUMBERS)] * 3 + [(_WORD, _WORDS)] * 2 + [(_ELEMENT, [b""]), (None, [])]
        )
        if found := pattern and list(pattern.finditer(data)):
            start, stop = rng.choice(found).span()
            new = rng.choice(choices) if rng.random() < 0.75 else rng.choice(found)[0] * rng.choice([1, 1, 2])
        else:
            start = rng.randint(0, len(data))
            stop = rng.choice([start, start + 1, start + 4, len(data)])
            new = rng.choice([b"", rng.randbytes(1), rng.randbytes(4), b"\xff\xff\xff\x7f", rng.choice(_WORDS)])
        data = data[:start] + new + data[stop:]
    return data


def fuzz(files, read, runs=40):
    """Call `read` on copies of `files`, a mapping of names to bytes, of which one is spoilt each time."""
    files = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    read(files)
    first, crashes = int(os.environ.get("ISOLUME_FUZZ_SEED", "0")), {}
    for seed in range(first, first + int(os.environ.get("ISOLUME_FUZZ_RUNS", runs))):
        rng = random.Random(seed)
        name = rng.choice(sorted(files))
        try:
            read(files | {name: mutate(files[name], rng)})
        except InputError as error:
            if re.search(r"NoneType|Traceback|object (has no|is not)|index out of range", str(error)):
                crashes.setdefault(str(error)[:60], f"seed {seed}, {name}: unclear message: {error}")
        except Exception as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame[0]]
            ours = [frame for frame in frames if re.search("/(stac|core|tests)/", frame.filename)][-1]
            place = f"{os.path.basename(ours.filename)}:{ours.lineno}"
            crashes.setdefault(
                (place, re.sub(r"[\d.]", "", str(error))[:70]), f"seed {seed}, {name}: {place}: {error!r:.150}"
            )
    assert not crashes, "\n".join(crashes.values())
