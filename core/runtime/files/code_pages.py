"""Guessing the legacy code page of text that is not UTF-8.

A sequence file has only a few words outside ASCII, which is too little for statistics. So the code
pages that give well-formed words are found first, and charset-normalizer chooses among them where
it recognises a language.
"""

from __future__ import annotations

import codecs
import re

from aligndesk.core.runtime.errors import AlignDeskError

WESTERN = "cp1252"
CODE_PAGES = {
    WESTERN: "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "mac_roman": "Western European (Mac Roman)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Simplified Chinese (GBK)",
    "cp949": "Korean (Windows-949)",
    "big5": "Traditional Chinese (Big5)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "koi8_r": "Cyrillic (KOI8-R)",
    "cp850": "Western European (DOS)",
}
"""Python's name and a title for each code page. Where several fit, the earlier is preferred."""

_GUESSED = list(CODE_PAGES)[:9]
_RUN = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][\x40-\x7e\x80-\xff]{0,200}")
_WORD = re.compile(r"[^\W\d_]+")
_STRAY_SYMBOL = re.compile(r"[A-Za-z][^\w\0-\x7f’´–—…”®™©°·\xa0]|[^\w\0-\x7f]{2}|[¹³¼-¾ƒ]\w")
_SCRIPTS = {
    "cp1251": "[а-яёіїєґ]+",
    "cp1253": "[ά-ώ]+",
    "cp932": "[a-z\u3041-\u30ff\u4e00-\u9fff]+",
    "gbk": "[a-z\u4e00-\u9fff]+",
    "big5": "[a-z\u4e00-\u9fff]+",
    "cp949": "[a-z\uac00-\ud7a3]+",
}
_COMMON_CHARACTERS = {"gbk": "gb2312", "cp932": "shift_jis"}
# These have the same bytes in the Western and Central European pages, and are rare in any other.
_SAFE_LETTERS = re.compile(r"(?:(?<=[A-Za-z])[áâäçéëíîóôöúüß’]{1,2}(?![^\0-\x7f])|[ÉÖÜÄ](?=[a-z]))")


def checked_encoding(name: str) -> str:
    """Python's name for an encoding that the user named."""
    try:
        b"a".decode(name, "ignore")
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise AlignDeskError(
            f"There is no encoding {name!r}; common ones are {', '.join(_GUESSED)}."
        ) from None


def guess_code_page(lines: bytes) -> str:
    """The likeliest code page of these lines, none of which is UTF-8."""
    sample = b" ".join(dict.fromkeys(_RUN.findall(lines, 0, 1 << 20)))
    fitting = [page for page in _GUESSED if _is_well_formed(sample, page)]
    if len(fitting) > 1 and fitting[0] != WESTERN:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=fitting).best()
        if best and best.coherence > 0 and best.encoding in fitting:
            return best.encoding
    return fitting[0] if fitting else WESTERN


def doubtful_word(text: str, page: str) -> str:
    """A word of `text` that another code page might well have read differently, if there is one."""
    words = (word for word in text.split() if not word.isascii())
    if page == WESTERN:
        words = (word for word in words if not _SAFE_LETTERS.sub("", word).isascii())
    return next(words, "")


def _is_well_formed(sample: bytes, page: str) -> bool:
    """Whether each word is in one script, with capitals only where words have them."""
    try:
        text = sample.decode(page)
        text.encode(_COMMON_CHARACTERS.get(page, page))
    except UnicodeError:
        return False
    for word in _WORD.findall(text):
        if word.isascii():
            continue
        if page in _SCRIPTS:
            in_script = re.fullmatch(_SCRIPTS[page], word.lower()) is not None
        else:
            in_script = not re.search(
                r"[^\0-\x7f]{4}|^[^\0-\x7f]{2,}$|(?:[^\0-\x7f][A-Z]){3}", word
            )
        cased = [letter for letter in word[1:] if not letter.isascii() and letter.isupper()]
        if not in_script or (cased and not word.isupper()):
            return False
    return len(text) < len(sample) or not _STRAY_SYMBOL.search(text)
