"""From the bytes of a user's file to its text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from planner.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Likeliest first, which settles ties.
CODE_PAGES = ("windows-1252", "windows-1251", "windows-1250", "koi8-u", "cp866", "mac-roman", "cp850")
EAST_ASIAN = ("cp932", "gb18030", "big5", "cp949")
_ORDINARY_SIGNS = set("°º′″’‘“”„«»–—−\u00a0№€£§±²³·…")
_SAMPLE_BYTES = 20_000


class Decoded(NamedTuple):
    text: str
    encoding: str
    notes: tuple[str, ...] = ()


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """The text, with line ends as `\\n`. An encoding that the file does not mark is a guess, and says so."""
    name, errors, notes = encoding or _evident_encoding(content), "strict", []
    if not name and (damaged_line := _damaged_utf8_line(content)):
        name, errors = "utf-8", "replace"
        notes.append(f"line {damaged_line} has a byte that is not UTF-8, like the rest; it is shown as \ufffd")
    elif not name:
        name = _likeliest_code_page(content)
        notes.append(f"the file is not UTF-8, and was read as {name}; if names look wrong, choose another encoding")
    try:
        text = content.decode(name, errors)
    except LookupError:
        raise InputError(f"{name!r} is not a known text encoding") from None
    except UnicodeError as fault:
        line = content.count(b"\n", 0, getattr(fault, "start", 0)) + 1
        raise InputError(f"line {line} is not {name} text; choose another encoding") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file")
    return Decoded(re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text, name, tuple(notes))


def _evident_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    even_zeros, odd_zeros = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even_zeros, odd_zeros) > max(4 * min(even_zeros, odd_zeros), len(content[:2000]) / 10):
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"
    with suppress(UnicodeDecodeError):
        content.decode()
        return "utf-8"
    return None


def _damaged_utf8_line(content: bytes) -> int | None:
    """The first bad line of a file that is mostly UTF-8. Text in a code page is that only by rare chance."""
    text = content.decode(errors="replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", errors="ignore")) - bad
    return text.count("\n", 0, text.index("\ufffd")) + 1 if good > 3 * bad else None


def _likeliest_code_page(content: bytes) -> str:
    """A list of names is too short for statistics of language, so judge each reading by its oddities."""
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    oddities = {name: _oddities(sample.decode(name, errors="replace")) for name in CODE_PAGES}
    best = min(CODE_PAGES, key=oddities.__getitem__)
    if oddities[best]:
        from charset_normalizer import from_bytes

        match = from_bytes(content, cp_isolation=list(EAST_ASIAN)).best()
        if match and match.chaos < 0.05 and oddities[best] > 0.1 * sum(byte > 127 for byte in sample):
            return match.encoding
    return best


def _oddities(text: str) -> int:
    count = sum(not (c.isascii() or c.isalpha() or c in _ORDINARY_SIGNS) for c in text)
    count += 10 * text.count("\ufffd") + len(re.findall(r"[^\W\d][°“”„«»№€£§±²³·…][^\W\d]", text))
    for word in re.findall(r"[^\W\d_º]+", text):
        if not word.isascii():
            scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
            count += len(scripts) > 1
            count += not (word.isupper() or word[1:].islower() or len(word) == 1)
            count += "LATIN" in scripts and bool(re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$", word))
    return count
