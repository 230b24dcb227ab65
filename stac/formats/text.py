"""Bytes as text, in whatever encoding a program saved them."""

import codecs
import re
import unicodedata

from isolume.core.errors import InvalidParameterError, Notice, UnreadableProductError
from isolume.stac.formats.code_pages import guess_code_page

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))
_NOT_CODE_PAGES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7")


def decode_text(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Any other code page is guessed."""
    return decode_with_notices(data, name)[0]


def decode_with_notices(data: bytes, name: str, encoding: str | None = None) -> tuple[str, tuple[Notice, ...]]:
    """Return the text, and a notice if its code page had to be guessed. A byte-order mark overrides `encoding`."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnreadableProductError(
            f"{name} is an old workbook (xls), or one with a password. Save the sheet as CSV, or as plain xlsx."
        )
    if data.startswith(b"PK\x03\x04"):
        raise UnreadableProductError(f"{name} is a workbook or an archive, not text. Save the sheet as CSV.")
    encoding = next((marked for mark, marked in _BOMS if data.startswith(mark)), encoding and codec_name(encoding))
    if encoding is None and data[:400].count(0) > len(data[:400]) // 4:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    notices: tuple[Notice, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            raise UnreadableProductError(f"{name} is damaged, or not text: it is not valid {encoding}.") from None
        text, notices = _in_guessed_code_page(data, name)
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise UnreadableProductError(f"{name} is not a text file: line {line} holds a NUL byte.")
    return text, notices


def _in_guessed_code_page(data: bytes, name: str) -> tuple[str, tuple[Notice, ...]]:
    text = data.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f]", text)) > 3 * text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise UnreadableProductError(
            f"{name} is UTF-8, but line {line} is not. Type that line again, or give the file's `encoding`."
        )
    page = guess_code_page(data)
    text = data.decode(page, "replace")
    start = next((index for index, char in enumerate(text) if not char.isascii()), 0)
    word = re.search(r"\w*[^\x00-\x7f]\w*", text[max(0, start - 20) : start + 20])
    message = (
        f"{name} is not UTF-8 and does not state its code page. It was read as {page.replace('cp125', 'Windows-125')}, "
        f"which gives {word and word[0]!r}. If that is misspelt, save the file as UTF-8, or give its `encoding`, such "
        "as encoding=cp1250."
    )
    return text, (Notice("encoding-guessed", message),)


def codec_name(encoding: str) -> str:
    """Return Python's name for a code page such as `windows-1251`, `1251` or `Shift_JIS`."""
    try:
        codec = codecs.lookup(re.sub(r"(?i)^(?:ansi|win|windows|oem)?[ _-]?(\d{3,4})$", r"cp\1", encoding.strip()[:40]))
        if codec.name not in _NOT_CODE_PAGES and isinstance(b"a".decode(codec.name, "replace"), str):
            return codec.name
    except (LookupError, ValueError):
        pass
    raise InvalidParameterError(f"{encoding[:40]!r} is not a known encoding. Examples are utf-8, cp1251 and shift_jis.")


def clean_text(text: str) -> str:
    """Without the differences that one cannot see: outer and odd spaces, and how accents are composed."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
