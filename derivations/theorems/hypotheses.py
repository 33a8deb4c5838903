"""Conditions A1 to A5 under a claim's condition: what makes R0 a threshold."""

from derivations.reading import Reading
from symbolic.expressions.conditions import Condition
from symbolic.steps import Sentence, say


def threshold_hypotheses(r: Reading, given: Condition) -> tuple[list[Sentence], Sentence | None]:
    """How each was established, and the first that was not."""
    study = r.study
    first, _, _, fourth, fifth = study.r0.conditions
    if not study.disease_free.exact:
        return [], say("the disease-free state is an equilibrium only at the model's values")
    if not study.r0.transitions_sound:
        return [], say("conditions A1 to A5 do not hold for all values")
    if fifth.holds:
        return [say("Conditions A1 to A5 hold for all values: ", fifth.reason, ".")], None
    settles = study.linearisation.uninfected_stability(given)
    if not settles.holds:
        return [], settles.reason
    return [first.sentence, fourth.sentence, say("(A5) Under the condition, ", settles.reason, ".")], None
