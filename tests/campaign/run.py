"""Audit random claims, and judge each verdict: python -m tests.campaign.run --claims 20000 --seed 1

The exit status is 1 if a verdict is wrong, and otherwise 2 if the product or the judge crashed.
"""

import argparse
import itertools
import random
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from derivations import audit
from symbolic import build_model
from tests.campaign.arithmetic import number
from tests.campaign.claims import KINDS, Writer, random_claims
from tests.campaign.judge import MISPLACED, Judge, Ruling
from tests.campaign.models import random_model
from tests.campaign.spelling import Spelling

PER_MODEL = 50
TIMEOUT = 3
COLUMNS = (
    "true",
    "false",
    "verified",
    "refuted",
    "supported",
    "undecided",
    "unconfirmed",
    "crashed",
    "wrong",
)


@dataclass
class Outcome:
    kind: str
    verdict: str
    ruling: Ruling
    report: str = ""  # of a wrong verdict or a crash


def batches(count, seed, per_model=PER_MODEL):
    """Models with their claims. Each has its own stream of random numbers, so --model can replay it."""
    seen = set()
    for index in itertools.count():
        if len(seen) >= count:
            return
        rng = random.Random(f"{seed}/{index}")
        model = random_model(rng)
        spelling, found = Spelling(model, rng), random_claims(Writer(model, rng), per_model)
        fresh = [key for key in found if key not in seen][: count - len(seen)]
        seen.update(fresh)
        if fresh:
            yield index, spelling, [found[key] for key in fresh]


def audited(spelling, claims, timeout):
    """For each claim what the product says of it, or the traceback."""
    tables = [{"id": f"c{i}", **spelling(claim.keys)} for i, claim in enumerate(claims)]
    try:
        return list(audit(build_model(**spelling.tables()), tables, timeout=timeout).claims)
    except Exception:
        if len(claims) == 1:
            return [traceback.format_exc(limit=-4)]
    half = len(claims) // 2
    return audited(spelling, claims[:half], timeout) + audited(spelling, claims[half:], timeout)


def counterexample(spelling, checked):
    """In the generator's names. A name that the model lacks is that of a conserved total."""
    given = checked.decisive.counterexample
    if given is None:
        return None
    return {spelling.back.get(str(x), "total"): number(str(value.evalf(240))) for x, value in given.items()}


def judged(judge, spelling, claim, checked, index):
    def report(heading, detail):
        return f"{heading} ({claim.kind}, model {index}): {detail}\n{spelling.model_file([claim])}\n"

    if isinstance(checked, str):
        return Outcome(claim.kind, "crashed", Ruling(False), report("CRASH of the product", checked))
    verdict = str(checked.verdict)
    try:
        ruling = judge.rule(claim, verdict, counterexample(spelling, checked))
    except Exception:
        detail = f"{checked!r}\n{traceback.format_exc(limit=-3)}"
        return Outcome(claim.kind, "crashed", Ruling(False), report("CRASH of the judge", detail))
    if not ruling.wrong:
        return Outcome(claim.kind, verdict, ruling)
    reason, at, point = ruling.wrong.partition(" fails at ")
    detail = (
        f"{reason}{at}{spelling(point)}\n# {checked!r}\n# counterexample: {checked.decisive.counterexample}"
    )
    return Outcome(claim.kind, verdict, ruling, report(f"WRONG {verdict}", detail))


def run_batch(batch, timeout=TIMEOUT):
    index, spelling, claims = batch
    judge, answers = Judge(spelling.model), audited(spelling, claims, timeout)
    return [judged(judge, spelling, *pair, index) for pair in zip(claims, answers, strict=True)]


def run_all(work, jobs, timeout):
    if jobs == 1:
        yield from (run_batch(batch, timeout) for batch in work)
        return
    with ProcessPoolExecutor(jobs) as pool:
        while some := list(itertools.islice(work, 10 * jobs)):
            yield from pool.map(run_batch, some, itertools.repeat(timeout))


def tally(outcomes):
    counts = Counter(outcome.verdict for outcome in outcomes)
    for outcome in outcomes:
        counts["false" if outcome.ruling.false else "true"] += outcome.verdict != "crashed"
        counts["unconfirmed"] += not outcome.ruling.confirmed
        counts["wrong"] += bool(outcome.ruling.wrong)
    return counts


def table(outcomes):
    rows = {kind: [o for o in outcomes if o.kind == kind] for kind in KINDS} | {"all": outcomes}
    lines = [" " * 18 + "".join(f"{column:>12}" for column in COLUMNS)]
    for kind, some in rows.items():
        counts = tally(some)
        lines.append(f"{kind:18}" + "".join(f"{counts[column]:12}" for column in COLUMNS))
    misplaced = sum(o.ruling.wrong == MISPLACED for o in outcomes)
    lines.append(f"wrong: of these, {misplaced} refute a false claim at a point where it does not fail.")
    lines.append("false: the judge knows a point where it fails. true: it knows none.")
    lines.append("unconfirmed: refuted, and the judge can neither confirm that nor fault it.")
    return "\n".join(lines)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claims", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=TIMEOUT, help="seconds for each claim")
    parser.add_argument("--model", type=int, help="audit only the model that a report gives this number")
    options = parser.parse_args(arguments)
    work = batches(options.claims, options.seed)
    if options.model is not None:
        work = itertools.islice((batch for batch in work if batch[0] == options.model), 1)

    outcomes, start = [], time.monotonic()
    for done, found in enumerate(run_all(work, options.jobs, options.timeout), 1):
        outcomes += found
        for outcome in found:
            if outcome.report:
                print(outcome.report, flush=True)
        if done % 5 == 0:
            seconds = time.monotonic() - start
            print(f"{len(outcomes)} claims, {tally(outcomes)['wrong']} wrong, {seconds:.0f} s", flush=True)
    seconds, counts = time.monotonic() - start, tally(outcomes)
    print(table(outcomes))
    print(f"{len(outcomes)} claims in {seconds:.0f} s, {1000 * seconds / max(len(outcomes), 1):.0f} ms each")
    if counts["wrong"]:
        return 1
    return 2 if counts["crashed"] else 0


if __name__ == "__main__":
    sys.exit(main())
