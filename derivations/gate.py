"""The one place where `verified` and `refuted` are given: for a proof that the checker has accepted."""

from derivations.candidates import candidates
from derivations.proposals import Outcome, Proposal
from derivations.reading import Reading
from derivations.second_look import second_look
from derivations.verdicts import Finding, Verdict
from symbolic.certification.certify import Proof, Question
from symbolic.steps import say


def _finding(verdict: Verdict, proposal: Proposal, proof: Proof | None = None) -> Finding:
    words = (proposal.method, proposal.explanation, proposal.steps)
    return Finding(verdict, *words, proposal.counterexample, proposal.comparisons, proof=proof)


def without_verdict(proposal: Proposal) -> Finding:
    """For a search that came to no answer."""
    return _finding(
        Verdict.SUPPORTED if proposal.outcome == Outcome.UNREFUTED else Verdict.UNDECIDED, proposal
    )


def _decided(proposal: Proposal, proof: Proof | None) -> Finding:
    return _finding(
        Verdict.VERIFIED if proposal.outcome == Outcome.HOLDS else Verdict.REFUTED, proposal, proof
    )


def _rejected(proposal: Proposal, obstacle: str) -> Finding:
    """Nothing of the search's account is passed on, since that is what could not be confirmed."""
    found = "a proof" if proposal.outcome == Outcome.HOLDS else "a counterexample"
    explanation = say(
        f"Undecided, because the checker did not accept {found} that the search proposed: {obstacle}."
    )
    return Finding(Verdict.UNDECIDED, "none", explanation)


def judge(question: Question, r: Reading, proposal: Proposal) -> Finding:
    """The verdict on one part. Only a simulated number gets one without a proof."""
    finding = without_verdict(proposal)
    if proposal.outcome in (Outcome.HOLDS, Outcome.FAILS):
        if proposal.method == "simulation" and question.is_simulated_number:
            return _decided(proposal, None)
        certified = question.certify(proposal.outcome == Outcome.HOLDS, candidates(question, r, proposal))
        if certified.proof is not None:
            return _decided(proposal, certified.proof)
        finding = _rejected(proposal, certified.obstacle)
    for other, proofs in second_look(question, r, proposal):
        if (proof := question.certify(other.outcome == Outcome.HOLDS, proofs).proof) is not None:
            return _decided(other, proof)
    return finding
