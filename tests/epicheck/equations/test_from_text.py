import pytest

import epicheck as ec
from epicheck.errors import ModelWarning
from tungiasis_core.papers import hygiene, mayuge, media, zoonotic

pytestmark = pytest.mark.filterwarnings("error")
SIR = ec.Model.from_equations(
    {"S": "Lambda - beta*S*I/N - mu*S", "I": "beta*S*I/N - (gamma + mu)*I", "R": "gamma*I - mu*R"},
    where={"N": "S + I + R"},
)
WAYS_TO_WRITE_SIR = {
    "mixed": r"""
        dS/dt = Lambda - beta S I/N - mu S
        I' = βSI/N - (γ + μ)I
        \frac{dR}{dt} &= \gamma I(t) - \mu R \\
        N = S + I + R""",
    "typed, with comments and broken lines": """
        # The model
        Humans:
        1. d/dt S(t) = Lambda - beta*S(t)*I(t)/N(t)   % births, infection
                       - mu*S(t)
        2. d(I)/dt = beta*S*I/N - (gamma +
                     mu)*I  // infected
        3. dRdt = gamma*I -
                  mu*R;
        where S + I + R = N and S(0) = 99, I(0) > 0, R(0) ≥ 0.""",
    "from a word processor": "\ufeff𝑑𝑆/𝑑𝑡 = Λ − 𝛽𝑆𝐼/𝑁 − µS,\t(1)\r\n"
    "İ = β·S·I/N – (γ+μ)\xa0I (2)\r\n"
    "R′(t) = γI − μR. (3)\r\nN ≡ S + I + R",
    "code": "N <- S+I+R; dS <- Lambda-beta*S*I/N-mu*S; dI <- beta*S*I/N-(gamma+mu)*I\n"
    "dR <- gamma*I-mu*R",
    "run together": "S'=Lambda-betaSI/N-muS, I'=betaSI/N-(gamma+mu)I, R'=gammaI-muR, N=S+I+R",
    "align": r"""The model is
        \begin{subequations}\label{eq:sir_1}\begin{align}
        \frac{\mathrm{d}S}{\mathrm{d}t} &= \Lambda - \beta\,\frac{SI}{N} \nonumber \\[2mm]
          &\quad - \mu S, \label{eq:a} \\ % a comment
        \dfrac{{\rm d} I(t)}{{\rm d} t}
          &= \frac{\beta S(t)I(t)}{N(t)} - \Big(\gamma \\ & + \mu\Big)
             I, && \text{(infected people)} \\
        \frac{d}{dt}R &= \underbrace{\gamma I}_{\text{those who recover}} - \mu{R}. \tag{3}
        \end{align}\end{subequations}
        where $N = S + I + R$ is the total, $\mu$ - the death rate - gives $-\mu S$,
        and $t \geq 0$.""",
    "eqnarray": r"""\begin{eqnarray*}
        \dot S & = & \Lambda - {\beta SI \over N} - \mu S \\
        \dot{I} & = & \beta S I N^{-1} - \left[\gamma + \mu\right] \cdot I \\
        \dot{R}(t) & = & \gamma~I - \mu \times R, \qquad N := S + I + R
        \end{eqnarray*}""",
    "cases": r"""\[ \begin{cases}
        S'(t) = \Lambda - \beta SI/N - \mu S, & t > 0, \\
        I^{\prime} = \beta SI/N - \{\gamma + \mu\}I, & t > 0, \\
        R^\prime = \gamma I - \mu R, \quad \text{with } N = S + I + R.
        \end{cases} \]""",
    "array": r"""$$\left\{\begin{array}{rcl}
        \displaystyle\frac{\partial S}{\partial t} &=& \Lambda-\beta \mathrm{SI}/N-\mu S\\
        \frac{\text{d}I}{\text{d}t} &=& \frac{\beta}{N}SI-(\gamma+\mu)I\\
        \frac{d\,R}{d\,t} &=& \gamma I-\mu R
        \end{array}\right. \eqno(2.1)$$ \(N(t)=S(t)+I(t)+R(t)\)""",
    "two columns": r"""\begin{alignat}{2}
        S' &= \Lambda - \beta SI/N - \mu S & \qquad I' &= \beta SI/N - (\gamma + \mu) I \\
        R' &= \gamma I - \mu R & N &= S + I + R \end{alignat}""",
    "the model's own": SIR._repr_latex_(),
}


@pytest.mark.parametrize("way", WAYS_TO_WRITE_SIR)
def test_one_model_is_read_however_it_is_written(way):
    model = ec.Model.from_text(WAYS_TO_WRITE_SIR[way], infected=["I"])
    assert model.equations == SIR.equations
    assert (model.time, model.assume) == (None, ())
    assert model.new_infections["I"] == SIR.parse("beta*S*I/N")


OTHERS = "\nS' = 0\nI' = 0\nS_h' = 0\nI_v' = 0"


def rate(text, **options):
    return ec.Model.from_text(f"dx/dt = {text}{OTHERS}", **options).equations["x"]


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("bSI - mI + 2S + 2(S)(I)", "b*S*I - m*I + 2*S + 2*S*I"),
        ("βS_hI_v - μ_hS_h + beta_hvS_hI_v", "beta*S_h*I_v - mu_h*S_h + beta_hv*S_h*I_v"),
        ("β₁S_{h}I² + β_2SI + δψ + pγI", "beta1*S_h*I^2 + beta_2*S*I + delta*psi + p*gamma*I"),
        ("r S (1 - S/Tmax) - decay I + rate", "r*S*(1 - S/Tmax) - decay*I + rate"),
        ("betaI*S*I - dI*I + k1*S + βh*S", "betaI*S*I - dI*I + k1*S + betah*S"),
        ("beta_SI S I - (mu_HI + g) I", "beta_SI*S*I - (mu_HI + g)*I"),
        ("beta*SI - μS", "beta*S*I - mu*S"),
        ("βS(I + ηI_v) - (μ + αI)I", "beta*S*(I + eta*I_v) - (mu + alpha*I)*I"),
        ("βe^{-kt}S + exp(-kt) + 1e-3 I", "beta*exp(-k*t)*S + exp(-k*t) + I/1000"),
        ("e I + e^2 + 10^-3 S + 2×10⁻²", "e*I + e^2 + S/1000 + 1/50"),
        ("a S^n/(K^n + S^n) + Iⁿ", "a*S^n/(K^n + S^n) + I^n"),
        ("a/b*c + (a/b) c + a/(b c)", "2*a*c/b + a/(b*c)"),
        ("β(1 + a cos(2πt/365)) + |S - I|", "beta*(1 + a*cos(2*pi*t/365)) + abs(S - I)"),
        (
            "Min(r I, k) + ifelse(t < 5 and S > 1, a, 0)",
            "min(r*I, k) + piecewise(a, t < 5 and S > 1, 0)",
        ),
        (
            r"\kappa cI - ab S + \mu_hS_h + \beta_0e^{-kt}",
            "kappa*c*I - a*b*S + mu_h*S_h + beta_0*exp(-k*t)",
        ),
        (r"\frac12 I^pS^q + \frac{a}{b}^2/\frac{c}{g}", "I^p*S^q/2 + (a/b)^2*g/c"),
        (
            r"T_{\max} + k_\text{on} + \beta_{1,2} + \mathit{rate}\,S",
            "T_max + k_on + beta_1_2 + rate*S",
        ),
        (
            r"\bar{N}_h + \hat\beta S + N^* + N_h^{0} + \beta' I",
            "Nbar_h + betahat*S + N_star + N_h_0 + betaprime*I",
        ),
        (r"\epsilon\varepsilon + \varphi + \ell", "epsilon*varepsilon + phi + ell"),
        (
            r"\sqrt{SI} + \sqrt[3]{S} + \ln 2 + \log_{10}(S)",
            "sqrt(S*I) + S^(1/3) + ln(2) + log10(S)",
        ),
        (r"\sin^2(t) + \cos\omega t + \exp\left\{-t\right\}", "sin(t)^2 + cos(omega*t) + exp(-t)"),
        (r"e\,\mathrm{e}^{-t} + \min\{a, S\} + \left|a\right|", "e*exp(-t) + min(a, S) + abs(a)"),
        (r"{{\beta }_{1}}{{S}_{h}}{{I}^{2}}-{{\mu }}S", "beta_1*S_h*I^2 - mu*S"),
        (
            r"S \begin{cases} a, & \text{if } 0 \le t < T \\ ab & t \geq T \end{cases}",
            "S*piecewise(a, 0 <= t < T, a*b)",
        ),
        (
            r"\left\{\begin{array}{ll} 1 & t \in [2, 3) \\ 0 & \text{otherwise}\end{array}\right.",
            "piecewise(1, 2 <= t < 3, 0)",
        ),
        ("f(I) S + f(2 S)\nf(I) = a I/(1 + I)", "a*I*S/(1 + I) + 2*a*S/(1 + 2*S)"),
        ("g(S, I + 1)\ng(u, v) = u/v", "S/(I + 1)"),
        ("f(S)\nf(u) = au + g(1)\ng(v) = u v", "a*S + u"),
        ("sin t + √(S I) + ½ S", "sin(t) + sqrt(S*I) + S/2"),
        (r"\beta^{(1)} + \lambda^h + \mu^h \\ \lambda^h = I", "beta_1 + I + mu_h"),
        ("β(t)S\nβ(t) = b t", "b*t*S"),
        ("λ(S + I) I\nλ(u) = b u/(1 + u)", "b*(S + I)*I/(1 + (S + I))"),
        (
            r"\mu_hS_h^0 + \beta'_h + \hat{N^*} + \bar\mu_12",
            "mu_h*S_h_0 + betaprime_h + Nhat_star + mubar_12",
        ),
        ("a S[t] + k[S][I]", "a*S + k*S*I"),
        ("b^I*S + K^n*I", "b^I*S + K^n*I"),
        ("K^n S\nn = 3", "K^3*S"),
        (r"a S \dots (1)", "a*S"),
        (r"a S \ldots\ldots (2.1) \\", "a*S"),
        ("a S ----- (3)", "a*S"),
        (r"\mathrm{e}^{a} \mu^a \\ \dot{y}^a = 0", "exp(a)*mu_a"),
        (r"S \ln \left(2\right)", "S*ln(2)"),
        ("a S …… (iv)", "a*S"),
        (r"\varphi S % not \phi", "phi*S"),
        ("b K^10 I/(K + I)", "b*K^10*I/(K + I)"),
        (r"K^{12} I + L^1 S + p^{2n}", "K^12*I + L*S + p^(2*n)"),
        ("I^12/(K^12 + I^12) + K", "I^12/(K^12 + I^12) + K"),
        (r"I^{\min\{a, b\}}", "I^min(a, b)"),
        ("a S eps", "a*S*eps"),
        (r"a S \mathrm{eff}", "a*S*eff"),
        ("a S. (2.1)", "a*S"),
        ("a S Eq. (1)\ny' = 0 Eq. (2)", "a*S"),
        ("βS(t)I(t) + bS(t)I(t)", "beta*S*I + b*S*I"),
        (r"q N^* \\ q &= a S", "a*S*N_star"),
        (r"a N^* \quad (2)", "a*N_star"),
        ("a N^*\n* S", "a*N_star*S"),
        ("b S + g p\nb(1 - p) = g", "b*S + g*p"),
    ],
)
def test_a_formula_with_one_reading_is_read(text, meaning):
    assert rate(text) == ec.parse(meaning)


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ("a/b c", "a/(b*c)", "(a/b)*c"),
        ("1/2 S", "1/(2*S)", "(1/2)*S"),
        ("a/bS", "a/(b*S)", "(a/b)*S"),
        (r"\beta I/N(1 - p)", "/(N*(1 - p))", "/N)*(1 - p)"),
        ("βhS_h", "beta*h*S_h", "name betahS_h"),
        ("betaI S", "beta*I", "name betaI"),
        ("βI(t) S(t) I_v(t)", "beta*I", "name betaI"),
        ("rI/(KI + I)", "K*I", "name KI"),
        ("βSI/(I^2 + κI^2)", "kappa*I", "name kappaI"),
        ("a S (NI - I)", "N*I", "name NI"),
        ("a*S - gammaI", "gamma*I", "name gammaI"),
        ("abS", "a*b*S", "name abS"),
        ("p q + pq", "p*q", "name pq"),
        ("a SI\nSI' = 0", "S*I", "name SI"),
        (r"\beta_hv S", "beta_h*v", "name beta_hv"),
        (r"\mu S/Kmax", "K*m*a*x", "name Kmax"),
        ("e^-k t", "e^(-k*t)", "e^(-k)*t"),
        ("e S e^(-t)", "exp(", "pow(e"),
        ("a^pS", "a^(p*S)", "a^(p)*S"),
        (r"\beta^h S", "pow(beta, h)", "beta_h"),
        ("b^2 y^2\ndy^2/dt = 0", "pow(b, 2)", "b_2"),
        ("b S 2", "S*2", "S2"),
        ("f(I) S", "f*(I)", "function f"),
        ("H(t - 5) S", "H*(t - 5)", "function H"),
        (r"\ln 2 S", "ln(2*S)", "ln(2)*S"),
        (r"\mu {a + b} S", "'(a + b)'", "'a + b'"),
        ("k S (2.5)", "number", "factor"),
        (r"\beta^{\text{age1}} S", "pow(beta, age1)", "beta_age1"),
        (r"\beta^h \cdot S", "pow(beta, h)", "beta_h"),
        (r"\mu^I I", "pow(mu, I)", "mu_I"),
        (r"\beta^1 S + \beta^2 I", "pow(beta, 1)", "beta_1"),
        (r"\beta^{12} S + \beta^{21} I", "pow(beta, 12)", "beta_12"),
        (r"\beta S + \beta^{11} I", "pow(beta, 11)", "beta_11"),
        (r"a S^{\text{max}}", "pow(S, max)", "S_max"),
        ("b[1] S", "b*1", "b_1"),
        ("S/N* - m S", "N^*", "N*(-"),
    ],
)
def test_a_formula_with_two_readings_is_refused_with_both(text, one, other):
    with pytest.raises(ec.ModelError) as caught:
        rate(text)
    assert one in str(caught.value) and other in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_in_the_encoding_that_it_marks(tmp_path, encoding):
    path = tmp_path / "model.txt"
    path.write_text("S' = −βS", encoding=encoding)
    assert ec.Model.from_text(path).equations == {"S": ec.parse("-beta*S")}
    with pytest.raises(ec.ModelError, match="own encoding"):
        ec.Model.from_text(path.read_text(encoding="cp1252"))


@pytest.mark.parametrize(
    ("encoding", "comment"), [("cp1252", "décès"), ("cp1251", "смерть"), ("shift_jis", "死亡")]
)
def test_a_code_page_matters_only_outside_comments(tmp_path, encoding, comment):
    path = tmp_path / "model.txt"
    path.write_text(f"# {comment}\r\nS' = -m S  % {comment}\r\nI' = m S", encoding=encoding)
    assert ec.Model.from_text(path).typed == {"S": "-m*S", "I": "m*S"}
    path.write_text(f"I' = 0\nS' = -{comment}*S", encoding=encoding)
    with pytest.raises(ec.ModelError, match=r"S' = -.*UTF-8"):
        ec.Model.from_text(path)


@pytest.mark.parametrize("label", [r"{\text{age1}}", "h", "{(h)}", "2", r"\alpha", "{h,1}"])
def test_a_superscript_on_a_left_side_is_a_label_in_the_model_and_its_claims(label):
    state = f"S^{label}"
    model = ec.Model.from_text(
        rf"\frac{{d{state}}}{{dt}} = b - \beta {state} I - \mu {state}"
        rf"; I' = \beta {state} I - g I",
        infected=["I"],
    )
    assert ec.reproduction_number(model) == ec.parse("beta*b/(mu*g)")
    for each in (model, model.with_disease_free({model.states[0]: "b/mu"})):
        assert each.parse_claim(rf"\beta {state}/g") == ec.parse(f"beta*{model.states[0]}/g")


def test_a_claim_cannot_use_a_label_as_a_power():
    model = ec.Model.from_text("dS^2/dt = -b S^2 + b_2")
    assert model.parse_claim("(S^2)^2") == ec.parse("S_2^2")
    with pytest.raises(ec.ModelError, match=r"pow\(b, 2\).*b_2"):
        model.parse_claim("b^2")


def test_names_can_declare_a_label():
    assert rate(r"\beta^{h} S", names=["β^h"]) == ec.parse("beta_h*S")


def test_a_rate_named_t_gets_the_advice_to_rename_it():
    model = ec.Model.from_text("dS/dt = A - b S I - m S; dI/dt = b S I - t I", infected=["I"])
    with pytest.raises(ec.ModelError, match=r"If t is a parameter.*rename"):
        ec.reproduction_number(model)
    with pytest.raises(ec.ModelError, match=r"if t is a parameter, rename"):
        ec.simulate(model, {"A": 1, "b": 1, "m": 1, "t": 1}, {"S": 1, "I": 1}, [0, 1])


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("S' = -a S\nf(x) = x^2", "function f"),
        ("S' = -a S/N\nN(0) = 100", r"N\(0\) = 100"),
        ("$$S' = -a S$$\n- b S", "- b S"),
        ("$S' = -p S$ with p < 1", "p < 1"),
        ("$S' = -a S$\n$b S$", "b S"),
        ("$$S' = -a b S$$\n" + r"a \le b", "le b"),
        ("$$S' = -a S$$\n" + r"a \equiv c p", "equiv c p"),
        ("$$S' = -a S$$\ndR/dt a S", "dR/dt a S"),
        ("S' = A - m S; I' = 0; A/m = S + I", "A/m = S"),
        ("S' = A - m S; I' = 0; m(S + I) = A", "I. = A"),
        ("\\newcommand{\\d}{\\delta}\n$$S' = -\\d S$$", r"\\d"),
    ],
)
def test_a_line_that_is_not_used_is_named(text, named):
    with pytest.warns(ModelWarning, match=f"{named}.*left out"):
        ec.Model.from_text(text)


@pytest.mark.parametrize(
    "value",
    [
        *("0.1/day", "0.1 per day", r"0.1\,\text{day}^{-1}", "1/(70 yrs)", "14 days", "2/week"),
        *("0.1 d^{-1}", r"0.1\,\mathrm{d}^{-1}", "2 h^-1", "0.1 y⁻¹", "0.1/d", "3/wk"),
    ],
)
def test_a_unit_that_became_a_parameter_is_named(value):
    with pytest.warns(ModelWarning, match="value of m.*is read as a parameter. If it is a unit"):
        ec.Model.from_text(f"S' = -m S; m = {value}")


def test_a_parameter_may_be_named_like_a_unit():
    assert rate("m S\nm = 1/days") == ec.parse("S/days")
    assert rate("m S\nm = 1/d") == rate("m S\nm = d^{-1}") == ec.parse("S/d")
    assert rate("m S\nm = 365/d") == ec.parse("365*S/d")
    assert rate("m S\nm = 0.5 d") == ec.parse("S*d/2")
    assert rate("m S\nm = a/year") == ec.parse("a*S/year")
    assert rate("m S\nm = 1/year\nyear = 365") == ec.parse("S/365")
    assert rate("m S\nm = 2/day", names=["day"]) == ec.parse("2*S/day")


def test_prose_beside_the_equations_gets_no_warning():
    text = "- The model:\n$$S' = -a b c S$$\n$a$, $b$, $c$ are rates.\n- $S$: those at risk"
    assert ec.Model.from_text(text).typed == {"S": "-a*b*c*S"}


@pytest.mark.parametrize("star", ["T^*", "T^{*}", r"T^{\ast}", "T^*(t)"])
def test_a_starred_state_is_named_as_it_is_typed(star):
    model = ec.Model.from_text(
        rf"T' = s - k V T \\ V' = p {star} - c V \\ \frac{{d{star}}}{{dt}} = k V T - a {star}",
        infected=[star, "V"],
    )
    assert model.infected == ("T_star", "V")


def test_names_settles_a_doubt():
    assert rate("betaI S + t I", names=["betaI", "t"]) == ec.parse("betaI*S + t*I")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no equation"),
        ({"S": "1"}, "not text"),
        ("S' = -a S(t - τ)", "delay"),
        ("S' = -u(t) S", r"u\(t\) is not defined"),
        ("S' = -0,5 S", "comma"),
        ("S' = -5% S", "percentage"),
        ("S' = -S\na S", "no equation"),
        ("S' = -S\nbeta S I", "no equation"),
        ("S' = -S\nI' = -dS/dt", "derivative stands on the right"),
        (r"S' = -S; I' = -\frac{dS}{dt}", "derivative stands on the right"),
        ("S' = -S\nI' = -S'", "derivative stands on the right"),
        ("S'' = -S", "first derivative"),
        (r"\frac{d^2S}{dt} = -S", "first derivative"),
        (r"\frac{dS^2}{dt^2} = -S", "first derivative"),
        (r"S' = \boldsymbol{\beta} - \beta S", "two fonts"),
        (r"\epsilon \frac{dS}{dt} = -S", "first derivative"),
        (r"\frac{d^2S}{dt^2} = -S", "first derivative"),
        ("dS/dt = -S\ndI/da = -I", "more than one name"),
        ("S' = -S = -a S", "second ="),
        ("S' = -S I' = S", "second ="),
        ("S' = -S, t < 5", "piecewise"),
        (r"S' = -\sum_j b_j S", "Write the sum out"),
        (r"S' = -\foi S", "macro"),
        (r"S_{t+1} = S_t", "discrete time"),
        (r"S' = \mathcal{S} - S", "two fonts"),
        ("S' = -\beta S", "Put an r"),
        ("S' = -\nu S", "Put an r"),
        ("S' = -(a + S", "unclosed"),
        ("S' = b x S", "could mean"),
        ("S' = exp -t", "no argument"),
        ("S' = \uf06d S", "PDF"),
        ("S' = -a S\tsusceptible", "remark"),
        ("S' = -a S\n- infected people", "remark"),
        ("S' = -a S\na = 5%", "percentage"),
        ("S' = -a S +", "missing"),
        ("S' = f(S)\nf(x) = f(x) + 1", "limit"),
        ("S' = erf(S + 1)", "function erf"),
        (r"S' = -\lambda(S + I) S; I' = 0; \lambda(S + I) = b I", "define a function lambda"),
        ("S' = -f(a + c) S; f(a + c) = a c", "define a function f"),
        ("S' = -f(S/N); f(S/N) = a S/N", "define a function f"),
        ("S' = -f S; f(x) = x", r"defined as f\(x\)"),
        ("S' = A - m S\ndonde A = m N", "'donde A = m N' was read as a condition.*N, donde"),
        ("S' = A - m S\n" + r"\text{donde } A = m N", "'donde A = m N'"),
        ("S' = -S/N; I' = 0\nwobei N = S + I", "'wobei N', is not one name"),
        ("S' = -a S -- susceptibles", "remark"),
        ("S' = -a S de\u0301ce\u0300s", "'décès' could be a remark"),
        ("S' = -a S 死亡", "remark"),
        (r"S' = -a S \text{ susceptibles}", "remark"),
        ("S' = -a S if S > 0", "piecewise"),
        (r"S' = -a S \text{ when } a = 2", "follows 'when'"),
        ("S' = -a S\nS(0) = 5 I' = 3", "second ="),
        ("- S' = -a S\n- I' = a S", "bullet"),
        ("• S' = -a S", "bullet"),
        ("S' = -p S\n- p <= 1", "bullet"),
        ("S'[t] == -a S[t]", "Mathematica"),
        ("{D[S[t], t] == -a S[t], S[0] == 1}", "Mathematica"),
        ("S' = -a S[t - τ]", "delay"),
        (r"S' = -a S + \dots (1)", "Write out every term"),
        (r"S' = -S/N^{\infty}", r"N\^\{∞\}.*rename"),
        (r"S' = -\beta_{v \to h} S", r"\\to .*rename"),
        (r"S' = -\beta^+ S", "rename"),
        (r"S' = -\beta_+ S", "rename"),
        (r"S' = -\overline{a + b} S", "not one name"),
        (r"\dot S^h = -(\mu^h + \mu_h) S^h", "both be read as 'mu_h'"),
        (r"S' = N^0 - N_0 S", "both be read as 'N_0'"),
        ("S' = -N* * S", r"Two \*"),
        ("S' = __import__('os').system('ls')", "."),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    with pytest.raises(ec.ModelError, match=message):
        ec.Model.from_text(text)


def test_the_other_arguments_are_typed_as_the_text_is():
    model = ec.Model.from_text(
        r"""\dot S^h = -\lambda S^h \\ \dot{I}_1^{h} = p\lambda S^{h} - \gamma I^h_1
        0 < p \le 1, \quad \gamma, \beta > 0, \quad \beta \in [0, 2)""",
        infected=["I_{1}^h"],
        new_infections={"I_1^h": r"p\lambda S^h"},
        where={r"\lambda": r"\beta I_1^h"},
        disease_free={"S^h": "2 N"},
        assume=["β > γ"],
    )
    assert (model.states, model.constants) == (("S_h", "I_1_h"), ("N",))
    assert model.new_infections["I_1_h"] == ec.parse("p*beta*I_1_h*S_h")
    assert model.assume == ("0 < p <= 1", "0 <= beta < 2", "beta > gamma")


@pytest.mark.parametrize(
    ("text", "time"),
    [("dI/dτ = -τ I", "tau"), ("I' = -exp(-t) I", "t"), ("I'(t) = t", "t"), ("I' = -t I", None)],
)
def test_time_is_what_the_text_differentiates_by(text, time):
    assert ec.Model.from_text(text).time == time


def test_a_line_that_is_left_out_or_a_slip_gets_a_warning():
    with pytest.warns(ModelWarning, match="left out"):
        ec.Model.from_text("S' = -S I; I' = S I; S + I = 1")
    with pytest.warns(ModelWarning, match="prose"):
        assert ec.Model.from_text("$S' = c$ $- S$, which falls if $c = 0$").typed == {"S": "c - S"}
    with pytest.warns(ModelWarning, match="the state 'S_h'"):
        ec.Model.from_text(r"S_h' = -\mu Sh")


HYGIENE = r"""$$\begin{aligned}
 \frac{dP}{dt} &= \delta\psi - (\pi + \epsilon)P \\
 \frac{dS}{dt} &= (1 - \delta)\psi + \pi P - (\alpha + \epsilon)S \\
 \frac{dI}{dt} &= \alpha S - (\Omega + \beta + \epsilon)I \\ \frac{dT}{dt} &= \beta I - \epsilon T
 \end{aligned} \tag{2.1}$$ with $\alpha = \frac{\kappa cI}{N}$ and $N = P + S + I + T$."""
MAYUGE = r"""$$\begin{split} S' &= b - (1 - C_1)\beta AS - \mu S, \\
 I' &= (1 - C_1)\beta AS - (\mu + \delta + \gamma + \tau_i)I, \\ R' &= \gamma I - \mu R, \\
 E' &= n(1 - C_2)\tau_i I - (\nu + \tau_e)E, \\ L' &= \tau_e E - (\nu + \tau_l)L, \\
 P' &= \tau_l L - (\nu + \tau_p)P, \\ A' &= \tau_p P - \nu A - (1 - C_1)\beta AS, \end{split}$$
(2.1)"""
MEDIA = r"""$$(1) \quad \left. \begin{aligned}
 \frac{dS_u}{dt} &= \Pi + \omega R - \beta F S_u - \eta S_u M - \mu S_u, \\
 \frac{dS_a}{dt} &= \eta S_u M - (1 - \sigma)\beta F S_a - \mu S_a, \\
 \frac{dI}{dt} &= \beta F S_u + (1 - \sigma)\beta F S_a - (\mu + \gamma)I, \\
 \frac{dR}{dt} &= \gamma I - (\mu + \omega)R, \\ \frac{dE}{dt} &= N_i \tau I - (v_e + \rho)E, \\
 \frac{dL}{dt} &= \rho E - \left(v_l + \frac{\varepsilon \delta}{1 + L} \right) L, \\
 \frac{dF}{dt} &= \frac{\varepsilon \delta L}{1 + L} - v_f F, \\ \frac{dM}{dt} &= mI - \phi M,
 \end{aligned} \right\}$$"""
HOST = r"""
The hosts X

$$\frac{dS_X(t)}{dt} = b_X N_X - \left(RHO \frac{I_{Ah}}{N_X} + SOIL\right) S_X
    - \mu_X S_X \quad (3a)$$
$$\frac{dI_{Xl}(t)}{dt} = RHO \frac{I_{Ah}}{N_X} S_X - SOIL I_{Xl} - \mu_X I_{Xl} \quad (3b)$$
$$\frac{dI_{Xh}(t)}{dt} = SOIL I_{Xl} + SOIL S_X - (\mu_X + \sigma_X) I_{Xh} \quad (3c)$$
where
$$N_X(t) = S_X(t) + I_{Xl}(t) + I_{Xh}(t), \quad \text{and} \quad 0 < \alpha_{EX} < 1$$
""".replace("SOIL", r"\alpha_{EX} \beta_{EX} r_F \frac{F_E}{k + F_E}")
ZOONOTIC = (
    HOST.replace("RHO", r"\rho_{AH}").replace("X", "H")
    + HOST.replace("RHO", r"\rho_A").replace("X", "A")
    + r"""$$\frac{dL_E(t)}{dt} = \delta_e \left(1 - \frac{L_E}{K} \right) (I_{Hh} + I_{Ah})
    - (\gamma_L + \mu_L) L_E \quad (3g)$$ $$\frac{dF_E(t)}{dt} = \gamma_L L_E
    + \varepsilon_A I_{Ah} - \mu_F F_E - r_F \frac{F_E}{k + F_E} \quad (3h)$$"""
)


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        (HYGIENE, hygiene.MODEL),
        (MAYUGE, mayuge.MODEL),
        (MEDIA, media.MODEL),
        (ZOONOTIC, zoonotic.SUMMED),
    ],
    ids=["hygiene", "mayuge", "media", "zoonotic"],
)
def test_each_papers_system_is_read_as_it_is_typeset(text, ours):
    assert ec.Model.from_text(text).equations == ours.equations


def test_a_misprinted_left_side_is_refused_with_the_likely_state():
    with pytest.raises(ec.ModelError, match=r"two equations for I.*for L\?"):
        ec.Model.from_text(MAYUGE.replace("L'", "I'"))


@pytest.mark.parametrize("word", ["decay", "susceptibles", "Infected"])
def test_a_last_word_that_is_used_once_is_a_factor_with_a_warning(word):
    with pytest.warns(ModelWarning, match=f"'{word}' was read as a factor"):
        model = ec.Model.from_text(f"S' = -a S {word}")
    assert set(model.parameters) == {"a", word}
