"""Decode the text of files, and compare names whatever their case and accents."""

import codecs
import re
import unicodedata

from solver.text.messages import InputError, gettext_noop

UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""Characters that a database or a workbook cannot hold."""

_MISREAD_UTF8 = re.compile("Ã[\xa0-\xbf]")
"""What accents look like when one damaged byte makes a UTF-8 file pass for Windows-1252."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def fold(text: str) -> str:
    """The text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text)
    return "".join(c for c in letters if not unicodedata.combining(c)).lower()


def plain_name(name: str) -> str:
    """A key that is the same for names that differ only in case, accents or spacing."""
    return " ".join(fold(name).split())


def decode(data: bytes) -> str:
    """Decode a file by its byte-order mark or UTF-16's zero bytes, or as UTF-8 or Windows-1252.

    Statistical detection is left out on purpose: it takes short Portuguese files for Czech.
    """
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != "cp1252" or not _MISREAD_UTF8.search(text):
            return unicodedata.normalize("NFC", text)
    raise InputError("", gettext_noop("The file is not text in UTF-8, UTF-16 or Windows-1252."))
