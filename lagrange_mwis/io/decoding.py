"""From the bytes of a file, however it was saved, to UTF-8 with one kind of line ending."""

import codecs
import re
import unicodedata
from contextlib import suppress

from lagrange_mwis.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = {
    b"PK\3\4": "a zip archive, or a spreadsheet other than .xlsx; unpack it, or save it as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save it as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it",
}
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]{1,20})""")
# The five bytes that Windows-1252 leaves out stay distinct, so no two labels become one.
_WINDOWS = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def normalised(name: str, data: bytes) -> tuple[bytes, bool]:
    """Return the text with a line feed after each line, and whether its encoding is a guess."""
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise InputError(f"{name}: this is {kind}")
    if data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{name}: this is a tar archive; unpack it")
    guessed = False
    if (wide := _wide_encoding(data)) or not data.isascii():
        text, guessed = _decoded(name, data, wide)
        text = re.sub("[\x85\u2028\u2029]", "\n", text)
        # Labels that look the same must be the same. Joined files keep a byte-order mark each.
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
        data = re.sub("[\ufeff\u200b]", "", text).encode(errors="backslashreplace")
    if b"\0" in data or _CONTROL.search(data, 0, 10_000):
        raise InputError(f"{name}: this is neither text nor compressed text")
    data = data.rstrip(b"\x1a")
    if b"\r" in data:  # A file that was converted twice ends its lines in CR CR LF.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.startswith(b"```"):  # It was copied with its Markdown fence.
        data = re.sub(rb"(?m)^```\w*$", b"", data)
    return data if data.endswith(b"\n") or not data else data + b"\n", guessed


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by a mark, or UTF-16 by where its zero bytes lie."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 4 * low.count(0) < len(low):
            return encoding
    return None


def _decoded(name: str, data: bytes, wide: str | None) -> tuple[str, bool]:
    try:
        return data.decode(wide or "utf-8"), False
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"{name}: the {wide} text is damaged at byte {error.start}") from None
    if declared := _XML_ENCODING.match(data):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode()), False
    return data.removeprefix(codecs.BOM_UTF8).decode("latin-1").translate(_WINDOWS), True
