"""A document through Jinja2 templates. Whatever a template prints is escaped, or set, for its format."""

import traceback
from collections.abc import Callable
from html import escape as escape_html
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined, TemplateError, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from reports.document.filters import FILTERS
from reports.document.parts import Document, Passage, Text
from symbolic.errors import InputError, suggestion
from symbolic.notation import MANUSCRIPT_WIDTH, PAGE_WIDTH
from symbolic.notation.expressions import Notation
from symbolic.notation.html import STYLE, HtmlWriter
from symbolic.notation.tex import TexWriter
from symbolic.notation.tex_text import escape as escape_tex
from symbolic.notation.writer import Writer
from symbolic.results import Scope

TEMPLATES = Path(__file__).parent / "templates"
# Braces and percent signs belong to LaTeX.
_TEX_MARKS: dict[str, Any] = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def check_templates(folder: Path) -> None:
    """Refuse a folder that would change nothing."""
    if not folder.is_dir():
        raise InputError("there is no such folder of templates", "Check its name.", file=str(folder))
    names = sorted(path.name for path in TEMPLATES.glob("*.j2"))
    if not any((folder / name).is_file() for name in names):
        theirs = min((path.name for path in folder.iterdir()), default="")
        cure = f"{suggestion(theirs, names)} The originals are in {TEMPLATES}."
        raise InputError("no file here has the name of a template", cure, file=str(folder))


def _printer(
    writer: type[Writer], escape: Callable[[str], str], width: float, deeper: bool = False
) -> Callable[[Any], Markup]:
    notations: dict[Scope, Notation] = {}

    def printed(value: Any) -> Markup:
        if not isinstance(value, Passage | Text):
            return value if isinstance(value, Markup) else Markup(escape(str(value)))
        if value.scope not in notations:
            notations[value.scope] = Notation(value.scope)
        if isinstance(value, Text):
            return Markup(writer(notations[value.scope], width - 8).inline(value.sentence))
        return Markup(writer(notations[value.scope], width, value.depth + deeper).steps(value.steps))

    return printed


def _template_error(error: Exception, folder: Path) -> InputError:
    cure = f"Compare it with the originals in {TEMPLATES}."
    if isinstance(error, TemplateSyntaxError):
        return InputError(error.message or "bad syntax", cure, file=error.filename or "", line=error.lineno)
    frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename).is_relative_to(folder)]
    cause = f"there is no template {error.name}" if isinstance(error, TemplateNotFound) else str(error)
    cause = "a template is not UTF-8 text" if isinstance(error, UnicodeDecodeError) else cause
    file, line = (frames[-1].filename, frames[-1].lineno) if frames else (str(folder), None)
    return InputError(cause, cure, file=file, line=line)


def _render(name: str, folder: Path | None, options: dict[str, Any], **context: Any) -> str:
    environment = SandboxedEnvironment(
        loader=FileSystemLoader([*([folder] if folder else []), TEMPLATES], encoding="utf-8-sig"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.filters |= FILTERS
    try:
        return environment.get_template(name).render(**context)
    except (TemplateError, UnicodeDecodeError, TypeError, ArithmeticError, RecursionError) as error:
        if folder is None:
            raise
        raise _template_error(error, folder) from None


def render_latex(document: Document, templates: Path | None = None, *, fragment: bool = False) -> str:
    """A whole document, or a section of one. Its pictures are `figures/ID.pdf`."""
    printer = _printer(TexWriter, escape_tex, MANUSCRIPT_WIDTH if fragment else PAGE_WIDTH, deeper=fragment)
    name = "fragment.tex.j2" if fragment else "report.tex.j2"

    def label(*words: str) -> Markup:
        """The words are slugs, which need no escaping and must not be given places to break."""
        return Markup(":".join(["epiproof", document.name, *words]))

    return _render(
        name,
        templates,
        {**_TEX_MARKS, "finalize": printer},
        document=document,
        label=label,
        fragment=fragment,
    )


def render_html(document: Document, templates: Path | None = None) -> str:
    """One page that needs no other file."""
    options = {"autoescape": True, "finalize": _printer(HtmlWriter, escape_html, PAGE_WIDTH)}
    font = (TEMPLATES / "math.woff").read_bytes()
    return _render(
        "report.html.j2", templates, options, document=document, math_font=font, math_style=Markup(STYLE)
    )
