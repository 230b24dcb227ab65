"""Guessing the code page of text that is not Unicode.

A table has only a few words, which is too little for detectors that count letters. So each code page is tried in
turn, and the first is taken whose words could be words: of one alphabet, with no signs or capitals inside them.
"""

import re
from itertools import pairwise

_WESTERN = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "àáâãçéêíóôõúü", "àèéìíïòóùúçü", "æøåäöéšž", "áéíóúýþæöð")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_CYRILLIC = ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґўђјљњћџ",)
_LATIN_PAGES = (
    ("cp1252", _WESTERN),
    # Names from several languages, without the letters that Czech, Turkish and Baltic text would give.
    ("cp1252", (re.sub("[ìøýþð]", "", "".join(_WESTERN)),)),
    ("cp1250", _CENTRAL),
    ("cp1254", ("âçğıîöşûüi̇",)),
    ("cp1257", ("ąčęėįšųūžāēģīķļņõäöü",)),
    ("iso8859-2", _CENTRAL),
    ("cp850", _WESTERN),
    ("mac-roman", _WESTERN),
    ("cp1252", ("".join(_WESTERN),)),
)
_OTHER_PAGES = (
    ("cp1251", _CYRILLIC),
    ("cp1253", ("αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ",)),
    ("cp866", _CYRILLIC),
    ("koi8-r", _CYRILLIC),
)
# Each with the characters that it uses most, as ranges of their bytes. Korean's lie inside Chinese's.
_WIDE_PAGES = (
    ("cp949", rb"[\xb0-\xc8][\xa1-\xfe]"),
    ("gb18030", rb"[\xa1-\xa3\xa8\xb0-\xd7][\xa1-\xfe]"),
    ("cp932", rb"[\x81-\x83\x88-\x98][\x40-\x7e\x80-\xfc]"),
    ("cp950", rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]"),
)
_SIGNS = "°ºªµ²³€£–—‘’“”„…«»±×№´§·½¼©®™¿¡‰•\xa0\xad"
_SIGN_INSIDE_A_WORD = re.compile(r"[^\W\d_][²³€£‘“”„…«»±№§½¼©®™¿¡‰•][^\W\d_]")
_MIN_COMMON_SHARE = 0.9
_MAX_WORDS = 5000


def guess_code_page(data: bytes) -> str:
    """Return the Python name of the likeliest code page, or `cp1252` if none fits. It is a guess, to be reported."""
    for page, _ in _WIDE_PAGES:
        if re.search(rb"\d" + re.escape("°".encode(page)) + rb" ?\d", data):  # in degrees and minutes
            return page
    words = [word for word in re.findall(rb"[@-\xff]+", data[: 1 << 22]) if not word.isascii()]
    sample = b" ".join(list(dict.fromkeys(words))[:_MAX_WORDS])
    for pages, is_latin in ((_LATIN_PAGES, True), (_OTHER_PAGES, False)):
        for page, alphabets in pages:
            if _could_be_words(sample.decode(page, "replace"), alphabets, is_latin=is_latin):
                return page
    pairs = re.findall(rb"[\x80-\xff].?", sample)
    for page, common in _WIDE_PAGES:
        is_common = sum(bool(re.fullmatch(common, pair)) for pair in pairs) >= _MIN_COMMON_SHARE * len(pairs)
        if is_common and "\ufffd" not in sample.decode(page, "replace"):
            return page
    return "cp1252"


def _could_be_words(text: str, alphabets: tuple[str, ...], *, is_latin: bool) -> bool:
    if _SIGN_INSIDE_A_WORD.search(text) or (is_latin and re.search(r"[^\x00-\x7f]{5}", text)):
        return False
    text = text.translate(dict.fromkeys(map(ord, _SIGNS), " "))
    letters = {char for char in text.lower() if not char.isascii()}
    if not any(letters <= set(alphabet) for alphabet in alphabets):
        return False
    for word in (word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()):
        has_ascii = bool(re.search("[A-Za-z]", word))
        is_one_script = (has_ascii or len(word) < 3) if is_latin else not has_ascii
        odd_case = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
        odd_case |= not is_latin and not (word.isupper() or word[1:] == word[1:].lower())
        if odd_case or not is_one_script:
            return False
    return True
