"""Conditions A1 to A5 under a claim's condition: what makes R0 a threshold."""

from derivations.reading import Reading
from symbolic.analysis.threshold.conditions import m_matrix, nonnegative_f
from symbolic.expressions.conditions import Condition
from symbolic.steps import Sentence, say
from symbolic.study import Study


def threshold_hypotheses(r: Reading, given: Condition) -> tuple[list[Sentence], Sentence | None]:
    """How each was established, and the first that was not."""
    study = r.study
    conditions = study.r0.conditions
    if not study.disease_free.exact:
        return [], say("the disease-free state is an equilibrium only at the model's values")
    if study.r0.transitions_sound and conditions[4].holds:
        return [say("Conditions A1 to A5 hold for all values: ", conditions[4].reason, ".")], None
    if not (conditions[3].holds and (study.r0.transitions_sound or study.once(_sound_under, given))):
        return [], say("conditions A1 to A5 are not proved under the condition")
    settles = study.linearisation.uninfected_stability(given)
    if not settles.holds:
        return [], settles.reason
    return [say("Conditions A1 to A5 hold under the claim's condition: ", settles.reason, ".")], None


def _sound_under(study: Study, given: Condition) -> bool:
    return all(check(study.next_generation, given).holds for check in (nonnegative_f, m_matrix))
