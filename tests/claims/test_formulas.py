"""Formulas, numbers, statements and Lyapunov functions, right and wrong, and the errors in stating them."""

import pytest

from derivations import audit, check
from symbolic import InputError, Study, build_model, load_model
from symbolic.expressions.parser import parse_expression
from symbolic.steps import plain_text
from tests.support import ROOT, example

R0 = "beta*sigma*Lambda/(mu*(sigma + mu)*(gamma + mu))"
VOLTERRA = "{0} - endemic({0}) - endemic({0})*log({0}/endemic({0}))"
CLAIMS = [
    ("seir", {"quantity": "R0", "printed": R0}, "verified"),
    ("seir", {"quantity": "R0", "printed": f"{R0} + 1e-40"}, "refuted"),
    ("seir", {"quantity": "R0", "printed": f"min({R0}, 1e9)"}, "refuted"),
    ("seir", {"quantity": "R0", "printed": f"sqrt(({R0})^2)"}, "verified"),
    ("seir", {"quantity": "R0", "printed": "beta*S*sigma/((sigma + mu)*(gamma + mu))"}, "verified"),
    (
        "seir",
        {"quantity": "R0", "printed": "beta*Lambda/(2*mu*(gamma + mu))", "when": "sigma = mu"},
        "verified",
    ),
    (
        "seir",
        {"quantity": "R0", "printed": "beta*Lambda*sigma/(mu^2*(sigma + mu))", "at": {"gamma": 0}},
        "verified",
    ),
    ("seir", {"quantity": "R0", "printed": 2.19}, "verified"),
    ("seir", {"quantity": "R0", "printed": 2.18}, "verified"),
    ("seir", {"quantity": "R0", "printed": 2.17}, "refuted"),
    ("seir", {"quantity": "R0", "printed": "2.1900"}, "refuted"),
    ("seir", {"quantity": "R0", "printed": 4.37, "at": {"beta": "1/1000"}}, "verified"),
    ("seir", {"quantity": "sensitivity(R0, beta)", "printed": "1"}, "verified"),
    ("seir", {"quantity": "sensitivity(R0, gamma)", "printed": "-1"}, "refuted"),
    ("seir", {"quantity": "sensitivity(R0, sigma)", "printed": "mu/(sigma + mu)"}, "verified"),
    ("seir", {"quantity": "diff(R0, gamma)", "printed": "-R0/(gamma + mu)"}, "verified"),
    ("seir", {"quantity": "limit(R0, sigma, oo)", "printed": "beta*Lambda/(mu*(gamma + mu))"}, "verified"),
    ("seir", {"quantity": "limit(R0, gamma, oo)", "printed": "0"}, "verified"),
    ("seir", {"quantity": "limit(R0, gamma, oo)", "printed": 0}, "verified"),
    ("seir", {"quantity": "limit(R0, beta, oo)", "printed": "oo"}, "verified"),
    ("seir", {"quantity": "limit(R0, beta, oo)", "printed": "Lambda/mu"}, "refuted"),
    ("seir", {"quantity": "limit(R0, sigma, oo)", "printed": "oo"}, "refuted"),
    ("seir", {"quantity": "limit(R0, mu, 0)", "printed": "oo"}, "verified"),
    ("seir", {"quantity": "endemic(S)", "printed": "Lambda/(mu*R0)"}, "verified"),
    ("seir", {"quantity": "endemic", "printed": {"I": "mu*(R0 - 1)/beta"}}, "verified"),
    ("seir", {"quantity": "endemic(I)", "printed": 47.4}, "verified"),
    ("seir", {"quantity": "V", "printed": [["sigma + mu", 0], ["sigma", "gamma + mu"]]}, "refuted"),
    ("seir", {"quantity": "w", "printed": {"E": "2*(gamma + mu)", "I": "2*sigma"}}, "verified"),
    ("seir", {"quantity": "b", "w": {"I": 1}, "v": {"E": 1}, "printed": "Lambda/mu"}, "verified"),
    ("seir", {"statement": "diff(endemic(I), beta) > 0"}, "verified"),
    ("seir", {"statement": "R0 < beta*Lambda/(mu*gamma)"}, "verified"),
    ("seir", {"statement": "R0 > 1", "when": "R0 >= 1"}, "refuted"),
    ("seir", {"lyapunov": "sigma*E + (sigma + mu)*I", "when": "R0 <= 1 and S <= Lambda/mu"}, "verified"),
    ("seir", {"lyapunov": "sigma*E + (sigma + mu)*I", "when": "R0 <= 1"}, "refuted"),
    ("seir", {"lyapunov": "-R", "when": "R0 <= 1"}, "refuted"),
    (
        "seir",
        {
            "lyapunov": f"{VOLTERRA.format('S')} + {VOLTERRA.format('E')} + (sigma + mu)/sigma*({VOLTERRA.format('I')})"
        },
        "verified",
    ),
    ("seir", {"lyapunov": " + ".join(map(VOLTERRA.format, "SEI"))}, "refuted"),
    ("seir", {"quantity": "final(S + E + I + R, 10)", "printed": 1000.0}, "verified"),
    ("seir", {"quantity": "integral(mu*(S + E + I + R), 10)", "printed": 200.2}, "refuted"),
    ("sir-closed", {"quantity": "R0", "printed": "beta/gamma"}, "verified"),
    ("sirs-closed", {"quantity": "R0", "printed": "beta*N/gamma"}, "verified"),
    ("sirs-closed", {"quantity": "R0", "printed": "beta/gamma"}, "refuted"),
    ("sirs-closed", {"quantity": "R0", "printed": 8.0, "at": {"S": 1990}}, "verified"),
    (
        "vector-host",
        {"quantity": "R0", "printed": "b/mu_v*sqrt(p_h*p_v*Lambda_v*mu_h/(Lambda_h*(gamma + delta + mu_h)))"},
        "verified",
    ),
    ("vector-host", {"quantity": "sensitivity(R0, p_h)", "printed": "1/2"}, "verified"),
    ("vector-host", {"quantity": "sensitivity(R0, p_h)", "printed": 1}, "undecided"),
    (
        "latency-survival",
        {"quantity": "R0", "printed": "beta*Lambda/(exp(mu*tau)*mu*(gamma + mu))"},
        "verified",
    ),
    (
        "latency-survival",
        {"quantity": "R0", "printed": "beta*Lambda/((1 + mu*tau)*mu*(gamma + mu))"},
        "refuted",
    ),
    ("latency-survival", {"quantity": "limit(R0, tau, oo)", "printed": "0"}, "verified"),
    ("two-strains", {"quantity": "R0", "printed": "beta_1*Lambda/(mu*(delta_1 + mu))"}, "refuted"),
    (
        "two-strains",
        {"quantity": "R0", "printed": "Lambda/mu*max(beta_1/(delta_1 + mu), beta_2/(delta_2 + mu))"},
        "verified",
    ),
    ("two-strains", {"quantity": "sensitivity(R0, beta_1)", "printed": "1"}, "refuted"),
    ("two-strains", {"quantity": "sensitivity(R0, Lambda)", "printed": "1"}, "verified"),
    (
        "two-strains",
        {
            "quantity": "sensitivity(R0, beta_1)",
            "printed": "1",
            "when": "beta_1/(delta_1 + mu) > beta_2/(delta_2 + mu)",
        },
        "verified",
    ),
    ("three-patches", {"quantity": "sensitivity(R0, Lambda)", "printed": "1"}, "verified"),
]


@pytest.mark.parametrize(("name", "keys", "verdict"), CLAIMS)
def test_claim(name, keys, verdict):
    found = check(example(name), timeout=None, **keys)
    assert found.verdict == verdict, found


@pytest.mark.parametrize(
    ("printed", "advice"),
    [
        ("beta*sigma*Lambda/(mu*(sigma + mu)*(gamma - mu))", "change the sign of mu"),
        ("beta*gamma*Lambda/(mu*(sigma + mu)*(gamma + mu))", "write sigma for gamma"),
        ("beta*sigma*Lambda/((sigma + mu)*(gamma + mu))", "by mu"),
        ("beta*sigma*Lambda/(mu*(sigma + mu)*gamma)", "write gamma + mu for gamma"),
        (f"({R0})^2", "square root"),
    ],
)
def test_repair_and_replay(printed, advice):
    model = example("seir")
    finding = check(model, quantity="R0", printed=printed, timeout=None).decisive
    assert "To mend it" in plain_text(finding.explanation) and advice in plain_text(finding.explanation)
    study = Study(model.with_values(finding.counterexample))
    assert float(parse_expression(printed).subs(finding.counterexample)) != pytest.approx(study.r0.value)


def test_the_models_own_names_are_not_taken_for_derived_things():
    model = build_model({"V": "a - R0*b*V*F - a*V", "F": "R0*b*V*F - b*F"}, infected=["F"])
    assert check(model, quantity="R0", printed="R0", timeout=None).verdict == "verified"
    assert check(model, quantity="V", printed=[["b"]], timeout=None).verdict == "verified"
    assert check(model, statement="a() < 0 < a", timeout=None).verdict == "verified"


def test_a_missing_value_is_no_verdict():
    model = build_model({"S": "L - beta*S*I - mu*S", "I": "beta*S*I - g*I"})
    assert "no values" in repr(check(model, quantity="R0", printed=1.5, timeout=None))
    assert check(model, quantity="sensitivity(R0, g)", printed=-1.0, timeout=None).verdict == "verified"


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ('quantity = "R0"\nprinted = "gama"', "line 4.*gama is not a name.*Did you mean gamma"),
        ('quantity = "R0"\nprinted = "beta*"', "line 4"),
        ('quantity = "R0"', "quantity and printed belong together"),
        ('theorem = "endemic_uniq"', "Did you mean endemic_unique"),
        ('theorem = "endemic_unique"\nwhen = "R0"', "line 4"),
        ('theorem = "endemic_unique"\nwen = "R0 > 1"', "Did you mean when"),
        ('theorem = "endemic_unique"\nsubmodel = "tb"', "no sub-model tb"),
        ('theorem = "endemic_unique"\nat = { bta = 1 }', "Did you mean beta"),
        ('quantity = "diff(R0)"\nprinted = "1"', "Write diff"),
        ('quantity = "F"\nprinted = [[1, 0], [0, 1]]', "where 1 are expected"),
        ('quantity = "a"\nprinted = "beta"', "scale of w and v"),
        ('quantity = "R0"\nprinted = "K"\nwhere = { K = "2*K" }', "defined through itself"),
        ('source = "nothing"', "states nothing"),
    ],
)
def test_bad_claims_name_their_place(tmp_path, claim, message):
    path = tmp_path / "model.toml"
    equations = '[equations]\nS = "L - beta*S*I - mu*S"\nI = "beta*S*I - gamma*I"'
    path.write_text(f'[[claims]]\nid = "c"\n{claim}\n{equations}')
    with pytest.raises(InputError, match=message) as error:
        audit(load_model(path))
    assert str(path) in str(error.value)


def test_the_pytest_helper(pytester):
    claims = (
        ROOT / "examples" / "seir.toml"
    ).read_text() + '[[claims]]\nid = "off"\nquantity = "R0"\nprinted = 9.9'
    pytester.makefile(".toml", model=claims)
    pytester.makepyfile(
        """
        from derivations import claims_test
        test_all = claims_test("model.toml")
        test_known = claims_test("model.toml", {"off": "refuted"})
        """
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=7, failed=1)
