import pytest
import sympy

from derivations.library import load_paper
from symbolic.expressions.tree import unfold
from symbolic.readers import parse_model
from tests.readers.helpers import SHARED, assert_equations, by_name, codes, formula, needs_shared, refusal

SIS = {"S": "Lambda - beta*S*I - d*S", "I": "beta*S*I - (d + gamma)*I"}
STYLES = {
    "align": r"""\begin{align} \frac{dS}{dt} &= \Lambda - \beta SI - dS, \label{eq:s} \\[2mm]
        \frac{dI}{dt} &= \beta SI - \left(d \right. \nonumber \\
        &\quad \left. + \gamma\right) I. \end{align}""",
    "eqnarray": r"""\begin{eqnarray*} \dot{S}(t) & = & \Lambda - \beta S(t)I(t) - dS(t) \\ % 100\% sure
        \dot I(t) & = & \beta S(t) I(t) - \\ && - \big[d + \gamma\big] I(t) \end{eqnarray*}""",
    "cases": r"""\[ \begin{cases} S' = \Lambda - \beta S\cdot I - d\,S & \text{(susceptible)} \\
        I^{\prime} = \underbrace{\beta SI}_{\text{new}} - (d+\gamma)I & \text{infected} \end{cases} \]""",
    "mathtype": r"""\begin{equation}\left\{ {\begin{array}{*{20}{l}}
        {\frac{{{\rm{d}}S}}{{{\rm{d}}t}} = \Lambda - \beta S\left( t \right)I - dS,}\\
        {{I}'(t) = \beta SI - \left( {d + \gamma } \right)I} \end{array}} \right.\end{equation}""",
    "right brace": r"""$$\left.\begin{aligned} {dS \over dt} &= \Lambda - \beta SI - dS &
        \dfrac{\mathrm{d}}{\mathrm{d}t} I &= \beta SI - dI - \gamma I \end{aligned}\right\} \quad (2.1)$$""",
    "bare": r"\dv{S}{t} = Λ − β SI - dS, \quad \dot I = \beta SI - (d + \gamma) I \qquad (3)",
    "document": r"""\documentclass{article} \newcommand{\ddt}[1]{\frac{d#1}{dt}} \def\be{\begin{gather}}
        \def\ee{\end{gather}} \begin{document} For $t \ge 0$ and $x \in (0, 1]$,
        \be \ddt{S} = \Lambda - \lambda S - dS \tag{1} \\ \ddt I = \lambda S - KI \ee
        where $\lambda = \beta I$ and \(K = d + \gamma\), so $\frac{dS}{dt} = 0$ if $I = 0$.
        \end{document}""",
}  # fmt: skip


@pytest.mark.parametrize("style", STYLES)
def test_every_style_gives_the_same_equations(style):
    model = parse_model(STYLES[style])
    assert_equations(model, **SIS)
    assert not model.warnings and not model.initial


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"\frac12 S^2(t) + \frac{kS^p}{K^n + S^n}", "S**2/2 + k*S**p/(K**n + S**n)"),
        (r"e^{-\mu\tau} S + \exp\{-a\} + \mathrm{e}^{b}", "exp(-mu*tau)*S + exp(-a) + exp(b)"),
        (r"\mu_hS + \beta_{1,2} + \gamma_\text{max} + k2", "mu_h*S + beta_1_2 + gamma_max + k_2"),
        (r"\beta^1 S + \beta^2 + \beta^{(3)} + N^*", "beta_1*S + beta_2 + beta_3 + N_star"),
        (r"\tilde\beta_h S + \beta' + \mathcal{N} - N", "beta_h_tilde*S + beta_prime + N_cal - N"),
        (r"\sqrt[3]{S} + \ln(2) \times 10^{-3} + 10\,000 + 0{,}5", "S**(1/3) + log(2)/1000 + 10000.5"),
        (
            r"S^{\,2} + e^{-a*b} + e^{(c)} + k^{(2)} + S^{\mathrm{n}}",
            "S**2 + exp(-a*b) + exp(c) + k_2 + S**n",
        ),
        (r"\mathrm{cfr}\, S\min\{a, S\}", "cfr*S*Min(a, S)"),
        (r"\frac{\beta S}{N} S + (a + b)^{-1}", "beta*S**2/N + 1/(a + b)"),
    ],
)
def test_formulas(written, meant):
    model = parse_model(rf"\[ \dot S = {written} \]")
    assert_equations(model, S=meant)
    assert "ambiguous-reading" not in codes(model)


def test_upper_indices_are_told_from_powers():
    model = parse_model(
        "% infected: I_{HT}^2\n"
        r"\begin{align} \dot I_{HT}^2 &= \lambda^2 H^2 - d_H^T I^2_{HT} \\ \dot H &= -d_{HT} H^T \\"
        r"\dot H^T &= H \\ \lambda^2 &= b H \end{align}"
    )
    assert_equations(model, I_HT2="b*H**3 - d_H_T*I_HT2", H="-d_HT*H_T", H_T="H")
    assert model.infected == (model.symbol("I_HT2"),)
    assert model.labels[model.symbol("I_HT2")].latex == "I_{HT}^{2}"


def test_running_indices_and_sums_are_written_out():
    model = parse_model(
        r"\[ \dot I_i = S_i \sum_{j=1}^{n} \beta_{ij} I_j - \gamma I_i, \quad i = 1, ..., n \] with $n = 2$."
    )
    rate = "S_{0}*(beta_{0}1*I_1 + beta_{0}2*I_2) - gamma*I_{0}"
    assert_equations(model, I_1=rate.format(1), I_2=rate.format(2))
    assert not model.warnings


def test_values_in_the_text():
    model = parse_model(
        r"$$\dot S = A - \mu S$$ with $A = 10{,}000$, $\mu = 1/70 \text{ year}^{-1}$, $S(0) = 5$, $T = 3 x$."
    )
    assert by_name(model.values) == {"A": 10000, "mu": formula("1/70")}
    assert by_name(model.initial) == {"S": 5}


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (r"\beta^h S", "read as one name"),
        (r"\gamma^2 S", "read as a power"),
        (r"S^{(n)}", "read as one name"),
        (r"\beta_12 S", "prints it otherwise"),
        (r"gamma S", "no backslash"),
        (r"births - S", "product of letters"),
        (r"\beta(S) S", "read as a product"),
        (r"1{,}234 S", "thousands"),
        (r"-S \\ R_0 = a/b", "left out"),
    ],
)
def test_doubts_are_said(written, words):
    assert any(words in n.message for n in parse_model(rf"\[ \dot S = {written} \]").warnings)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (r"\dot I &= \beta S/N I", "ambiguous"),
        (r"\dot I &= 1/{a + b}", "ambiguous"),
        (r"\dot I &= \foo S", r"\newcommand"),
        (r"\dot I &= \frac{S}{N", "never closed"),
        (r"\dot I &= \dot S", "only on the left"),
        (r"\dot I &= S(t - \tau)", "delay"),
        (r"\dot I &= \int_0^t S", "ordinary"),
        (r"\dot I &= \sum_{j=1}^n S_j", "no known end"),
        (r"\dot I &= \begin{cases} a & t < 1 \\ b & t > 1 \end{cases}", "cases"),
        (r"\ddot I &= S", "first derivative"),
        (r"{}^C D_t^\alpha I &= S", "first derivative"),
        (r"& \gamma S", "not an equation"),
    ],
)
def test_faults_name_their_line(row, words):
    error = refusal(f"\\begin{{align}}\n\\dot S &= -a S \\\\\n{row}\n\\end{{align}}")
    assert words in str(error)
    assert error.line == 3


PAPERS = {"kumar-jain": slice(20, 65), "sharomi": slice(30, 137), "shah": slice(64, 80)}
PRODUCTS = {formula("beta_e"): formula("beta*e"), formula("lambda_sigma"): formula("lambda*sigma")}


def differences(text, paper):
    """The compartments, and the total, on which the text and the bundled transcription disagree."""
    read, typed, total = parse_model(text, "latex"), load_paper(paper), formula("N")
    assert read.compartments == typed.compartments

    def written_out(model):
        inner = {name: body for name, body in model.definitions.items() if name != total}
        table = {**model.equations, total: model.definitions[total]}
        return {x: sympy.expand(unfold(body, inner).xreplace(PRODUCTS)) for x, body in table.items()}

    ours, theirs = written_out(read), written_out(typed)
    return [x.name for x in ours if ours[x] != theirs[x]]


def excerpt(paper):
    return "\n".join(
        (SHARED / "papers" / f"{paper}.md").read_text(encoding="utf-8").split("\n")[PAPERS[paper]]
    )


@needs_shared
@pytest.mark.parametrize("paper", PAPERS)
def test_the_papers_read_as_they_were_transcribed(paper):
    assert differences(excerpt(paper), paper) == []


@needs_shared
def test_a_planted_slip_in_a_paper_is_seen():
    assert differences(excerpt("shah").replace(r"\beta_9 P_A", r"\beta_6 P_A"), "shah") == ["A"]
