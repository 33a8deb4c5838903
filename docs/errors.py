"""Write errors.md from the audits of the bundled papers: `make docs`."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from derivations import Audit, Verdict, audit, bundled_papers, load_paper
from derivations.verdicts import CheckedClaim
from symbolic.steps import Inline, plain_text

OPENING = """# Errors found in the four papers

`make docs` generates this page from the audits. A verdict is about the text in hand, which was extracted by
machine, so a slip may be the extraction's. Claims are judged against the system as printed. `epiproof report`
gives each proof and counterexample in full.
"""


def _cell(text: Inline) -> str:
    return re.sub(r"([*|<>])", r"\\\1", plain_text(text))


def _row(claim: CheckedClaim) -> str:
    part = claim.decisive
    label = f"({part.label}) " if part.label else ""
    changed = [
        f" Under the variant {name}: {other.verdict}."
        for name, other in claim.variants.items()
        if other.verdict != claim.verdict
    ]
    finding = _cell(label) + _cell(part.explanation) + "".join(changed)
    return f"| `{claim.id}` | {_cell(claim.source.split(';')[0])} | {finding} |"


def _lines(audits: Mapping[str, Audit]) -> Iterator[str]:
    order = list(Verdict)[::-1]
    yield from (OPENING, f"| Paper | {' | '.join(order)} |", "| --- " * (len(order) + 1) + "|")
    yield from (f"| `{name}` | {' | '.join(str(a.counts[v]) for v in order)} |" for name, a in audits.items())
    for found in audits.values():
        yield from ("", f"## {found.model.name}")
        for name, variant in found.model.variants.items():
            yield from ("", f"Variant `{name}`: {variant.reason}")
        for verdict in (v for v in Verdict if v != Verdict.VERIFIED and found.counts[v]):
            yield from ("", f"| {verdict.capitalize()} | Place | Finding |", "| --- | --- | --- |")
            yield from (_row(claim) for claim in found.claims if claim.verdict == verdict)


def page(audits: Mapping[str, Audit]) -> str:
    return "\n".join(_lines(audits)) + "\n"


if __name__ == "__main__":
    text = page({name: audit(load_paper(name)) for name in bundled_papers()})
    Path(__file__).with_suffix(".md").write_text(text, encoding="utf-8")
