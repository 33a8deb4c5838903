"""The filters that templates may use, beside Jinja's own."""

import re
from base64 import b64encode

from markupsafe import Markup

from symbolic.notation.tex_text import escape


def sentence_case(text: str) -> str:
    """With a capital, and without the full stop that the template adds."""
    return text[:1].upper() + text[1:].rstrip(". ")


def first_clause(text: str) -> str:
    return re.split(r"[;:,] ", text)[0].rstrip(". ")


def page_range(text: str) -> str:
    return re.sub(r"(?<=\d)-(?=\d)", "–", text)


def pdf_string(text: str) -> Markup:
    """What can stand in a PDF's properties, which take no mathematics."""
    return Markup(escape(re.sub(r"[^A-Za-zÀ-ÖØ-öø-ÿ0-9,.:;()/'-]+", " ", text).strip()[:200], breaks=False))


def typed(text: str) -> Markup:
    """For LaTeX's typewriter font, which has every ASCII character, so that a command can be copied."""
    chars = [
        char
        if char.isascii() and char.isalnum()
        else "~"
        if char == " "
        else rf"\char{13 if char == chr(39) else ord(char)}{{}}"
        if char.isascii() and char.isprintable()
        else escape(char)
        for char in text
    ]
    return Markup((r"\allowbreak{}" if len(text) > 40 else "").join(chars))


FILTERS = {
    "base64": lambda data: b64encode(data).decode(),
    "first_clause": first_clause,
    "page_range": page_range,
    "pdf_string": pdf_string,
    "sentence_case": sentence_case,
    "typed": typed,
}
