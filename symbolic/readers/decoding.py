"""From the bytes of a file, as people and their programs save them, to clean text, for every format."""

import codecs
import re
import unicodedata
from os import PathLike

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_BYTES, MAX_LINES

SAVE_AS_UTF8 = "Save the file as UTF-8."
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive, such as an Excel, Word or COMBINE file",
    b"\xd0\xcf\x11\xe0": "an old Excel or Word file",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text",
    b"\x1f\x8b": "a gzip archive",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,30})["']""")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\u00ad]")
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"the input is larger than {MAX_BYTES // 10**6} MB", "Check that it is the right file."
        )


def lines_of(text: str) -> list[str]:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the input has more than {MAX_LINES:,} lines", "Check that it is the right file.")
    return text.split("\n")


def tidy(text: str) -> str:
    """The text with one kind of line end and of space, and without the marks that editors hide."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
    opening, _, rest = text.partition("\n")
    if re.fullmatch(r"```\w* *", opening) and rest.rstrip().endswith("\n```"):
        return "\n" + rest.rstrip()[:-3]  # copied with its Markdown fence; the lines keep their numbers
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows: each ASCII character has a zero byte on one side.
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(min(len(data), 4000) // 8, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"the file is marked as {encoding}, but cannot be read so", SAVE_AS_UTF8) from None


def decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}", "Unpack it, or save it as plain text or CSV.")
    guessed = False
    if encoding := _marked_encoding(data):
        text = _decode_as(data, encoding)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            declared = _DECLARED.match(data)
            if declared and not declared[1].lower().startswith(b"utf"):
                text = _decode_as(data, declared[1].decode())
            else:
                text, guessed = data.decode("cp1252", errors="replace"), True
    text = tidy(text)
    if "\0" in text:
        raise InputError("the file is not text", "Check that it is the right file.")
    return text, guessed


def read_file(path: str | PathLike[str]) -> tuple[str, bool]:
    """The file's text, and whether its code page had to be guessed."""
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read the file: {reason}", "Check the path.") from None
    check_size(len(data))
    return decode(data)


def blame_code_page(error: InputError) -> InputError:
    """Add a possible cause to an error in a file whose code page was guessed."""
    error.cure = f"{error.cure} The file is not UTF-8, and was read as Windows-1252. {SAVE_AS_UTF8}".lstrip()
    return error
