"""One document from an analysis, an audit and the figures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace

from derivations.verdicts import Audit
from reports.document.claims import claims_of, unique_slugs
from reports.document.diagram import flow_diagram
from reports.document.parts import Document, Figure, Passage, Section, Text
from reports.document.prose import message, notice_sentence
from reports.document.summary import summary_steps
from reports.figures.drawn import DrawnFigure
from symbolic.analysis.flows.check import FlowCheck
from symbolic.analysis.sections import SECTIONS, Analysis
from symbolic.errors import Notice
from symbolic.notation import system
from symbolic.notation.definitions import Glossary
from symbolic.notation.symbols import Symbols
from symbolic.references import REFERENCES
from symbolic.results import Scope
from symbolic.steps import Cite, Equation, Heading, Items, Rate, Step, listing, say


def _model_steps(analysis: Analysis, warnings: Sequence[Notice]) -> Iterator[Step]:
    model = analysis.model
    yield say("The equations are")
    yield from system.equations(model)
    if model.description:
        yield say(
            model.description
            if model.description.rstrip().endswith((".", "?", "!"))
            else f"{model.description}."
        )
    if model.time_dependence:
        yield say("The source also depends on time. These equations are taken at time 0, and leave out:")
        yield Items(tuple(map(say, model.time_dependence)))
    if warnings:
        yield Heading(say("Points to check"))
        yield Items(tuple(notice_sentence(notice, analysis.scope) for notice in warnings))
    for name, variant in model.variants.items():
        yield Heading(say(f"Variant “{name}”"))
        yield say(variant.reason.rstrip(". "), ". In this variant" if variant.reason else "In this variant")
        yield from (Equation(Rate(x), rate) for x, rate in variant.equations.items())


def _parameter_steps(analysis: Analysis) -> Iterator[Step]:
    model = analysis.model
    if model.parameters:
        note = " A number after ≈ is taken at the values given here." if model.values else ""
        yield say("Formulas and theorems hold for all parameter values inside these ranges.", note)
        yield system.parameter_table(model)
    if (table := system.compartment_table(model)).rows:
        yield table
    if model.submodels:
        yield say("A sub-model is the model with some compartments absent:")
        yield Items(
            tuple(
                say(f"“{name}” has no ", listing(part.zero, " or "), ".")
                for name, part in model.submodels.items()
            )
        )


def _sections(analysis: Analysis, glossary: Glossary) -> Iterator[Section]:
    for key, section in SECTIONS.items():
        result, reason = analysis.sections.get(key), analysis.unavailable.get(key)
        scope = result.scope if result else analysis.scope
        steps = glossary.annotate(result.steps, scope) if result else []
        if reason:
            opening = "This section is incomplete: " if result else "This was not derived: "
            steps.append(say(opening, message(reason.rstrip("."), scope), "."))
        if steps:
            yield Section(key.replace("_", "-"), section.title, Passage(tuple(steps), scope))


def _figures(drawn: Sequence[DrawnFigure], scope: Scope) -> Iterator[Figure]:
    for figure, slug in zip(drawn, unique_slugs(figure.id for figure in drawn), strict=True):
        table = Passage((figure.table,) if figure.table else (), scope)
        yield Figure(
            slug, Text(say(figure.caption), scope), figure.pdf, figure.svg, table, figure.reason or ""
        )


def _cited(item: object) -> Iterator[str]:
    """The keys of the references anywhere in a part of the document."""
    if isinstance(item, Cite):
        yield item.key
    elif isinstance(item, tuple):
        yield from (key for part in item for key in _cited(part))
    elif is_dataclass(item) and not isinstance(item, Scope):
        yield from _cited(tuple(getattr(item, field.name) for field in fields(item)))


def build_document(
    name: str, analysis: Analysis, audit: Audit | None = None, figures: Iterable[DrawnFigure] = ()
) -> Document:
    model, scope, glossary = analysis.model, analysis.scope, Glossary()
    warnings = (*analysis.warnings, *Symbols(model).warnings)
    flows = analysis.sections.get("flows")
    diagram = [flow_diagram(model, flows)] if isinstance(flows, FlowCheck) else []
    pictures = list(_figures([*diagram, *figures], scope))
    # The arguments are built in reading order, which is the order in which names get defined.
    document = Document(
        name=next(unique_slugs([name])),
        title=model.name or name,
        citation=model.citation,
        summary=Passage(summary_steps(analysis, len(warnings)), scope),
        model=Passage(tuple(glossary.annotate([*_model_steps(analysis, warnings)], scope)), scope),
        diagram=pictures[0] if diagram else None,
        parameters=Passage(tuple(glossary.annotate([*_parameter_steps(analysis)], scope)), scope),
        sections=tuple(_sections(analysis, glossary)),
        claims=claims_of(audit, glossary, scope) if audit else (),
        figures=tuple(pictures[len(diagram) :]),
        references=(),
        warnings=warnings,
    )
    cited = [REFERENCES[key] for key in set(_cited(document))]
    return replace(
        document, references=tuple(sorted(cited, key=lambda r: (r.authors.lower(), r.year, r.title)))
    )
