"""Turning text in any usual encoding into UTF-8."""

from __future__ import annotations

import codecs
import re
import unicodedata

from covdyn._errors import InputError
from covdyn.io.cells import vocabulary

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "gb18030", "cp932", "cp949", "cp950"),
    *("cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp850", "mac_roman"),
)
_STRAY = "UTF-8 with bytes of Windows-1252"


def wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32 if the text is; an error if this is not text."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    zeros = start[0::2].count(0), start[1::2].count(0)
    if max(zeros) > max(len(start) / 4, 3) and min(zeros) < len(start) / 40:
        return "utf-16-be" if zeros[0] > zeros[1] else "utf-16-le"
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", start))
    if controls > len(start) / 25:
        raise InputError(
            "this is neither text, a workbook, Parquet, Feather, nor R, MATLAB, NumPy or Stata data"
        )
    return None


class Decoder:
    """Settles the encoding at the first bytes that are not ASCII, for the rest of the file."""

    def __init__(self) -> None:
        self.encoding: str | None = None
        self.guessed = False

    def to_utf8(self, lines: bytes) -> bytes:
        if lines.isascii():
            return lines
        if self.encoding in (None, "utf-8", _STRAY):
            try:
                lines.decode()
            except UnicodeDecodeError:
                if self.encoding is None:
                    self.encoding, self.guessed = _code_page(lines)
                else:
                    self.encoding, self.guessed = _STRAY, True
            else:
                self.encoding = self.encoding or "utf-8"
                return lines
        if self.encoding == _STRAY:
            text = lines.decode(errors="surrogateescape")
            return re.sub("[\udc80-\udcff]", _as_western, text).encode()
        return lines.decode(self.encoding or "utf-8", errors="replace").encode()

    @property
    def name(self) -> str:
        return re.sub(r"^cp(?=125)", "Windows-", self.encoding or "utf-8")


def _as_western(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", errors="replace")


def _code_page(lines: bytes) -> tuple[str, bool]:
    """With whether it is a guess. A header in words that we know is the only proof."""
    first = re.search(rb"[\x80-\xff]", lines)
    start = max(first.start() - 200, 0) if first else 0
    cells = (re.split(rb"[\t\r\n,;\"]", lines[start : start + (1 << 18)]))[:-1] or [lines]
    words = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))[:500]
    readings = {page: text for page in _CODE_PAGES if (text := _decoded(words, page))}
    known = {page: sum(_is_known(word) for word in text[:100]) for page, text in readings.items()}
    if any(known.values()):
        best = [page for page, count in known.items() if count == max(known.values())]
        return best[0], any(readings[page] != readings[best[0]] for page in best)
    joined = b" ".join(words)
    utf8 = joined.decode(errors="replace")
    if sum(not c.isascii() for c in utf8) >= 2 * utf8.count("\ufffd"):
        return _STRAY, True
    # Western text has its accents one or two at a time, and detectors misjudge so little of it.
    if not re.search(rb"[\x80-\xff]{3}", joined):
        return "cp1252", True
    # The usual Chinese characters and Korean syllables share their bytes, which others seldom use.
    if re.fullmatch(rb"(?:[\x00-\x7f]|[\xa1-\xa8\xb0-\xd7][\xa1-\xfe])+", joined):
        cyrillic = re.fullmatch(rb"[\x00-\x7f\xa8\xb8\xc0-\xff]+", joined)
        if not cyrillic or not re.search(rb"[\xe0-\xff]{2}|[\xc0-\xdf]{4}", joined):
            return "cp949" if _is_korean(readings.get("cp949", [])) else "gb18030", True
    from charset_normalizer import from_bytes

    match = from_bytes(joined, cp_isolation=list(_CODE_PAGES[3:12])).best()
    return (match.encoding if match else "cp1252"), True


def _is_korean(words: list[str]) -> bool:
    """Nearly all syllables in use have no doubled consonant, and end in a vowel or a plain one."""
    if any(
        re.fullmatch(r"[\x00-\x7f가-힣]*[가-힣] [가-힣][\x00-\x7f가-힣]*", word) for word in words
    ):
        return True  # Chinese has no spaces
    letters = [unicodedata.normalize("NFD", c) for c in "".join(words) if not c.isascii()]
    plain = "(?![\u1101\u1104\u1108\u110a\u110d])[\u1100-\u1112][\u1161-\u1175]"
    plain += "[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
    return sum(bool(re.fullmatch(plain, letter)) for letter in letters) > 0.8 * len(letters)


def _decoded(words: list[bytes], page: str) -> list[str]:
    try:
        return [word.decode(page) for word in words]
    except UnicodeDecodeError:
        return []


def _is_known(word: str) -> bool:
    letters = all(c.isascii() or c.isalpha() for c in word)
    return letters and vocabulary.key(word.strip()) in vocabulary.KNOWN
