"""Claims whose truth is known from the literature, on standard models, each way round."""

import pytest

from derivations.checking import check
from symbolic import Study, parse_model
from tests.support import example

MODELS = {
    "sirs": "S' = L - beta*S*I - mu*S + w*R\nI' = beta*S*I - (g + mu)*I\nR' = g*I - (w + mu)*R",
    "seirs": """S' = L - beta*S*I - mu*S + w*R
        E' = beta*S*I - (s + mu)*E
        I' = s*E - (g + mu)*I
        R' = g*I - (w + mu)*R""",
    # Three stages of immunity make the endemic state oscillate (Hethcote, Stech and van den Driessche).
    "sir3s": """S' = L - beta*S*I - mu*S + w*R_3
        I' = beta*S*I - (g + mu)*I
        R_1' = g*I - (w + mu)*R_1
        R_2' = w*R_1 - (w + mu)*R_2
        R_3' = w*R_2 - (w + mu)*R_3""",
    # With quarantine out of the mixing population it does so for short isolation only (Feng and Thieme).
    "siqr": """S' = L - beta*S*I/(S + I + R) - mu*S
        I' = beta*S*I/(S + I + R) - (g + mu)*I
        Q' = g*I - (x + mu)*Q
        R' = x*Q - mu*R
        infected: I""",
    "saturating": "S' = L - beta*S*I/(1 + k*I) - mu*S\nI' = beta*S*I/(1 + k*I) - (g + mu)*I\nR' = g*I - mu*R",
    "convex": "S' = L - beta*S*I*(1 + k*I) - mu*S\nI' = beta*S*I*(1 + k*I) - (g + mu)*I\nR' = g*I - mu*R",
    "square": "S' = L - beta*S*I*(1 + k*I^2) - mu*S\nI' = beta*S*I*(1 + k*I^2) - (g + mu)*I",
    "ross": "x' = a*b*m*y*(1 - x) - r*x\ny' = a*c*x*(1 - y) - g*y\ninfected: x, y",
    "svir": """S' = L - beta*S*I - (p + mu)*S
        V' = p*S - b*V*I - (g_1 + mu)*V
        I' = beta*S*I + b*V*I - (g + mu)*I
        R' = g_1*V + g*I - mu*R""",
    "seir-standard": """N = S + E + I + R
        S' = L - beta*S*I/N - mu*S
        E' = beta*S*I/N - (s + mu)*E
        I' = s*E - (g + d + mu)*I
        R' = g*I - mu*R""",
    "births": """N = S + I + R
        S' = mu*N - beta*S*I/N - mu*S
        I' = beta*S*I/N - (g + mu)*I
        R' = g*I - mu*R""",
    "logistic-si": "S' = r*S*(1 - S/K) - beta*S*I\nI' = beta*S*I - d*I\ninfected: I",
    "aquatic": """A' = f*(U + W)*(1 - A/K) - (e + n)*A
        U' = e*A - b*U*I - m*U
        W' = b*U*I - m*W
        S' = L - c*S*W - mu*S
        I' = c*S*W - (g + mu)*I
        f = 5
        K = 100
        e = 0.1
        n = 0.1
        m = 0.1""",
    "fractions": "S' = mu - beta*S*I - mu*S + w*R\nI' = beta*S*I - (g + mu)*I\nR' = g*I - (w + mu)*R",
    "imported": "S' = (1 - p)*L - beta*S*I - mu*S\nI' = p*L + beta*S*I - (g + mu)*I\np in [0, 1]\ninfected: I",
    "allee": "S' = r*S*(S/A - 1)*(1 - S/K) - beta*S*I\nI' = beta*S*I - d*I\nr = 1\nA = 1\nK = 5\ninfected: I",
    "relapse": "S' = L - beta*S*I - mu*S\nI' = beta*S*I - (g + mu)*I + w*R\nR' = g*I - (w + mu)*R",
}
LOCAL, GLOBAL = "disease_free_locally_stable", "disease_free_globally_stable"
STABLE, ATTRACTS, UNIQUE = "endemic_locally_stable", "endemic_globally_stable", "endemic_unique"
FORWARD, BACKWARD = "forward_bifurcation", "backward_bifurcation"
THEOREMS = [
    ("seir", LOCAL, "R0 < 1", "verified"),
    ("seir", LOCAL, "R0 <= 1", "verified"),
    ("seir", LOCAL, "R0 < 1.0001", "refuted"),
    ("seir", LOCAL, "", "refuted"),
    ("seir", LOCAL, "beta*Lambda < mu*(gamma + mu)", "verified"),
    ("seir", LOCAL, "R0 < 1 and R0 > 2", "undecided"),
    ("seir", "disease_free_unstable", "R0 > 1", "verified"),
    ("seir", "disease_free_unstable", "R0 > 0.999", "refuted"),
    ("seir", GLOBAL, "R0 <= 1", "verified"),
    ("seir", GLOBAL, "R0 < 1.001", "refuted"),
    ("seir", UNIQUE, "R0 > 1", "verified"),
    ("seir", UNIQUE, "R0 > 0.999", "refuted"),
    ("seir", UNIQUE, "R0 >= 1", "refuted"),
    ("seir", "no_endemic", "R0 <= 1", "verified"),
    ("seir", STABLE, "R0 > 1", "verified"),
    ("seir", STABLE, "R0 < 1", "undecided"),
    ("seir", ATTRACTS, "R0 > 1", "verified"),
    ("seir", FORWARD, "", "verified"),
    ("seir", FORWARD, "R0 = 1", "verified"),
    ("seir", BACKWARD, "", "refuted"),
    ("sirs", STABLE, "R0 > 1", "verified"),
    ("sirs", GLOBAL, "R0 < 1", "verified"),
    ("seirs", STABLE, "R0 > 1", "verified"),
    ("sir3s", STABLE, "R0 > 1", "refuted"),
    ("sir3s", UNIQUE, "R0 > 1", "verified"),
    ("siqr", STABLE, "R0 > 1", "refuted"),
    ("siqr", FORWARD, "", "verified"),
    ("saturating", STABLE, "R0 > 1", "verified"),
    ("saturating", GLOBAL, "R0 <= 1", "verified"),
    ("convex", GLOBAL, "R0 < 1", "refuted"),
    ("convex", LOCAL, "R0 <= 1", "refuted"),
    ("convex", FORWARD, "", "refuted"),
    ("convex", BACKWARD, "k > beta/(1.001*mu)", "refuted"),
    ("convex", BACKWARD, "k*L > g + mu", "verified"),
    ("convex", UNIQUE, "R0 > 1", "verified"),
    ("square", FORWARD, "", "verified"),
    ("square", GLOBAL, "R0 < 1", "refuted"),
    ("square", UNIQUE, "R0 > 1", "refuted"),
    ("ross", GLOBAL, "R0 < 1", "verified"),
    ("ross", UNIQUE, "R0 > 1", "verified"),
    ("ross", STABLE, "R0 > 1", "verified"),
    ("ross", FORWARD, "", "verified"),
    ("svir", GLOBAL, "R0 <= 1", "verified"),
    ("svir", UNIQUE, "R0 > 1", "verified"),
    ("svir", ATTRACTS, "R0 > 1", "verified"),
    ("seir-standard", STABLE, "R0 > 1", "verified"),
    ("seir-standard", GLOBAL, "R0 <= 1", "verified"),
    ("births", LOCAL, "R0 < 1", "verified"),
    ("births", GLOBAL, "R0 <= 1", "verified"),
    ("births", STABLE, "R0 > 1", "verified"),
    ("logistic-si", LOCAL, "R0 < 1", "verified"),
    ("logistic-si", STABLE, "R0 > 1", "verified"),
    ("logistic-si", GLOBAL, "R0 < 1", "verified"),
    ("aquatic", "disease_free_unstable", "R0 > 1", "verified"),
    ("aquatic", LOCAL, "R0 < 1", "verified"),
    ("saturated-treatment", UNIQUE, "R0 > 1", "verified"),
    ("fractions", GLOBAL, "R0 <= 1", "verified"),
    ("imported", UNIQUE, "", "verified"),
    ("imported", STABLE, "", "verified"),
    ("allee", GLOBAL, "R0 < 1 and A < K", "refuted"),
    ("ross", GLOBAL, "R0 <= 1", "verified"),
    ("ross", LOCAL, "R0 < 1.00001", "refuted"),
    ("latency-survival", UNIQUE, "R0 >= 1", "refuted"),
    ("sir-closed", BACKWARD, "", "refuted"),
    ("relapse", ATTRACTS, "R0 > 1", "verified"),
    ("logistic", STABLE, "R0 > 1", "refuted"),
    ("sir-closed", LOCAL, "R0 < 1", "undecided"),
    ("sir-closed", UNIQUE, "R0 > 1", "refuted"),
    ("sirs-closed", STABLE, "R0 > 1", "verified"),
    ("leaky-vaccine", GLOBAL, "R0 < 1", "refuted"),
    ("leaky-vaccine", LOCAL, "R0 < 1", "verified"),
    ("leaky-vaccine", FORWARD, "", "refuted"),
    ("leaky-vaccine", BACKWARD, "", "refuted"),
    ("leaky-vaccine", UNIQUE, "R0 > 1", "verified"),
    ("leaky-vaccine", STABLE, "", "refuted"),
    ("reinfection", GLOBAL, "R0 < 1", "refuted"),
    ("reinfection", GLOBAL, "R0 < 1 and p < 0.0001", "refuted"),
    ("reinfection", GLOBAL, "R0 < 1 and p*mu < k", "verified"),
    ("saturated-treatment", GLOBAL, "R0 < 0.01", "refuted"),
    ("vector-host", GLOBAL, "R0 < 1", "refuted"),
    ("vector-host", FORWARD, "delta < mu_h", "verified"),
    ("vector-host", UNIQUE, "R0 > 1", "verified"),
    ("within-host", STABLE, "R0 > 1", "verified"),
    ("within-host", GLOBAL, "R0 <= 1", "verified"),
    ("latency-survival", STABLE, "R0 > 1", "verified"),
    ("latency-survival", GLOBAL, "R0 < 1", "verified"),
    ("two-groups", GLOBAL, "R0 < 1", "verified"),
    ("two-groups", ATTRACTS, "R0 > 1", "verified"),
    ("two-groups", UNIQUE, "R0 > 1", "verified"),
    ("two-strains", UNIQUE, "R0 > 1", "refuted"),
    ("two-strains", GLOBAL, "R0 < 1", "verified"),
    ("two-strains", FORWARD, "", "verified"),
    ("three-patches", LOCAL, "R0 < 1", "verified"),
    ("quarantine", UNIQUE, "R0 > 1", "verified"),
    ("water-borne", GLOBAL, "R0 < 1", "verified"),
    ("vertical", GLOBAL, "R0 <= 1", "verified"),
]


def model(name):
    return parse_model(MODELS[name]) if name in MODELS else example(name)


@pytest.mark.parametrize(("name", "theorem", "when", "verdict"), THEOREMS)
def test_theorem(name, theorem, when, verdict):
    found = check(model(name), theorem=theorem, when=when, timeout=None)
    assert found.verdict == verdict, found
    assert (found.decisive.counterexample is not None) == (verdict == "refuted")


def test_the_young_of_a_vector_are_not_taken_for_infected():
    assert [x.name for x in Study(model("aquatic")).model.infected] == ["W", "I"]


def test_powers_limits_and_other_conventions():
    def verdict(text, **keys):
        return check(parse_model(text), timeout=None, **keys).verdict

    power = "S' = L - beta*S^q*I - mu*S\nI' = beta*S^q*I - g*I\ninfected: I"
    assert verdict(power, quantity="R0", printed="beta*L^q/(mu^q*g)") == "verified"
    assert verdict(power, quantity="sensitivity(R0, q)", printed="q*(log(L) - log(mu))") == "verified"
    crowded = "S' = s - d*S - a*S^2 - k*S*I\nI' = k*S*I - g*I"
    assert verdict(crowded, quantity="limit(R0, a, 0)", printed="k*s/(g*d)") == "verified"
    assert verdict(crowded, quantity="R0", at={"a": 0}, printed="k*s/(g*d)") == "verified"
    assert verdict(crowded, quantity="diff(R0, a)", at={"a": 0}, printed="0") == "undecided"
    assert (
        verdict(MODELS["imported"], quantity="R0", at={"p": 0}, printed="beta*L/(mu*(g + mu))") == "verified"
    )
    growing = "S' = L - b*S*B - m*S\nI' = b*S*B - g*I\nB' = x*I + r*B - d*B"
    assert verdict(growing, quantity="R0", printed="b*L*x/(m*g*(d - r))") == "verified"
