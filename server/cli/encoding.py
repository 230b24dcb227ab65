"""Text for a terminal or pipe that cannot show every character, such as one in cp1252 or ASCII."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "isolume-plain"
_PLAIN = {
    **dict.fromkeys("−–—─━", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("µμ", "u"),
    "×": "x",
    "·": "*",
    "÷": "/",
    "±": "+/-",
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "≠": "!=",
    "√": "sqrt",
    "→": "->",
    "←": "<-",
    "↔": "<->",
    "°": " deg",
    "…": "...",
    "∞": "inf",
    "©": "(c)",
    "│": "|",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


def fit_to_terminal() -> None:
    """Make standard output and error spell out what their encoding lacks, where they would otherwise raise."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, at = error.object, error.start
    if "\udc80" <= text[at] <= "\udcff" and "16" not in error.encoding:  # a byte of a file name, as it was given
        return bytes([ord(text[at]) - 0xDC00]), at + 1
    return _plain(text[at], text[max(at - 1, 0) : at], text[at + 1 : at + 2]), at + 1


def _plain(char: str, before: str, after: str) -> str:
    """ASCII for one character. A letter of a name in another script becomes an escape, so that names stay apart."""
    if char in _SUPERSCRIPTS:
        return ("" if before and before in _SUPERSCRIPTS else "^") + "0123456789-"[_SUPERSCRIPTS.index(char)]
    if char in _PLAIN:
        return _PLAIN[char]
    if _is_greek(char) and not (_is_greek(before) or _is_greek(after)):
        name = unicodedata.name(char).rpartition(" ")[2].lower().replace("lamda", "lambda")
        return name.title() if char.isupper() else name
    bare = "".join(part for part in unicodedata.normalize("NFKD", char) if not unicodedata.combining(part))
    return bare if bare.isascii() else char.encode("ascii", "backslashreplace").decode()


def _is_greek(char: str) -> bool:
    return "Α" <= char <= "ω" and char.isalpha()
