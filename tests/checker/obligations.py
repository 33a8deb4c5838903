"""Lists the obligations of the checker at which no forgery is rejected: `python -m tests.checker.obligations`.

An obligation is a place in the source that can reject: a `raise`, or a call of `demand`, `require...`,
`where_defined` or `strict_sign`. A forgery covers those that its rejection passes through.
"""

import ast
from functools import partial
from pathlib import Path
from traceback import extract_tb

from derivations import checker
from derivations.checker.errors import Rejected
from tests.checker.cases import FORGED
from tests.checker.test_entries import FORGED_ENTRIES, check

ROOT = Path(checker.__file__).parent


def _is_obligation(node):
    if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call):
        return ast.unparse(node.exc.func) == "Rejected"
    name = ast.unparse(node.func).rpartition(".")[2].lstrip("_") if isinstance(node, ast.Call) else ""
    return name in ("demand", "where_defined", "strict_sign") or name.startswith("require")


def obligations():
    """The source of each, by its file and the place where it ends."""
    return {
        (path, node.end_lineno, node.end_col_offset): " ".join(ast.unparse(node).split())
        for path in ROOT.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if _is_obligation(node)
    }


def rejected_at(attempt):
    try:
        attempt()
    except Rejected as error:
        cause = error
        while cause is not None:
            yield from (
                (Path(f.filename), f.end_lineno, f.end_colno) for f in extract_tb(cause.__traceback__)
            )
            cause = cause.__context__


def main():
    every = obligations()
    attempts = [forgery.certificate.check for forgery in FORGED.values()]
    attempts += [partial(check, entry) for _, entry in FORGED_ENTRIES]
    left = every.keys() - {place for attempt in attempts for place in rejected_at(attempt)}
    for place in sorted(left):
        print(f"{place[0].relative_to(ROOT)}:{place[1]}: {every[place][:100]}")
    print(f"{len(attempts)} forgeries cover {len(every) - len(left)} of {len(every)} obligations")


if __name__ == "__main__":
    main()
