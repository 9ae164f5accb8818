"""A population that is at rest at any size gets an answer, and is told what was assumed."""

import ast
import re

import pytest

import epicheck as ec
from epicheck import ModelWarning

SIR = "S' = -b S I/N; I' = b S I/N - g I; R' = g I"
TOTAL = "; N = S + I + R"
SEASONAL = SIR.replace("b S", "b (1 + cos(2 pi t)/2) S")
AT = {"b": 0.6, "g": 0.2}
VECTORS = (
    "S' = -b S Y/N; I' = b S Y/N - g I; R' = g I; N = S + I + R;"
    "X' = h - c X I/N - k X; Y' = c X I/N - k Y"
)


def model_of(text, infected="I", **options):
    return ec.Model.from_text(text, infected=infected.split(), **options)


@pytest.mark.parametrize(
    ("text", "infected", "state", "r0"),
    [
        (SIR + TOTAL, "I", "S = N, R = 0", "b/g"),
        (SIR, "I", "S = N, R = 0", "b/g"),
        (SIR.replace("/N", ""), "I", "S = S_0, R = 0", "b*S_0/g"),
        ("S' = g I - b S I/(S + I); I' = b S I/(S + I) - g I", "I", "S = S_0", "b/g"),
        (SIR.replace("-b", "w R - b") + " - w R" + TOTAL, "I", "S = N, R = 0", "b/g"),
        (VECTORS, "I Y", "S = N, R = 0, X = h/k", "sqrt(b*c*h/(N*g*k^2))"),
        (VECTORS.replace(" N = S + I + R;", ""), "I Y", "S = N,", "sqrt(b*c*h/(N*g*k^2))"),
    ],
)
def test_everyone_is_taken_to_be_susceptible(text, infected, state, r0):
    with pytest.warns(ModelWarning, match=f"everyone to be susceptible: {state}"):
        found = ec.reproduction_number(model_of(text, infected))
    assert found == ec.parse(r0)


@pytest.mark.parametrize("total", ["", TOTAL])
def test_a_population_that_is_vaccinated_is_shared_out_as_at_rest(total):
    text = "S' = w R - v S - b S I/N; I' = b S I/N - g I; R' = g I + v S - w R" + total
    with pytest.warns(ModelWarning, match="any size. We take S = "):
        assert ec.reproduction_number(model_of(text)) == ec.parse("b*w/(g*(v + w))")


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda model: ec.reproduction_number(model, AT), 3),
        (lambda model: ec.reproduction_number(model, AT | {"N": 500}), 3),
        (lambda model: ec.evaluate(ec.next_generation(model).K[0, 0], AT), 3),
        (lambda model: ec.critical_value(model, AT, "b"), 0.2),
        (lambda model: ec.elasticities(model, AT)["g"], -1),
        (lambda model: ec.elasticities(model)["b"], 1),
    ],
)
def test_each_threshold_function_answers_and_warns_once(call, expected):
    with pytest.warns(ModelWarning) as warned:
        assert call(model_of(SIR + TOTAL)) == pytest.approx(expected)
    assert [each.filename for each in warned] == [__file__]


def test_a_bifurcation_takes_the_same_state():
    text = SIR.replace("-b", "w R - b") + " - w R" + TOTAL
    with pytest.warns(ModelWarning, match="susceptible"):
        found = ec.bifurcation(model_of(text), AT | {"w": 0.1}, "b")
    assert (found.direction, found.critical) == ("forward", pytest.approx(0.2))


def test_a_seasonal_r0_has_nobody_recovered():
    with pytest.warns(ModelWarning, match="susceptible"):
        assumed = ec.reproduction_number(model_of(SEASONAL + TOTAL), AT, period=1)
    given = model_of(SEASONAL + TOTAL, disease_free={"S": "N", "R": 0})
    assert [assumed, ec.reproduction_number(given, AT, period=1)] == pytest.approx([3, 3])


@pytest.mark.filterwarnings("error")
def test_a_seasonal_population_with_a_size_of_its_own_gets_no_warning():
    model = model_of("S' = S (1 - S/2) - b S I; I' = b (1 + cos(2 pi t)/2) S I - g I")
    assert ec.reproduction_number(model, AT, period=1) == pytest.approx(6)


@pytest.mark.filterwarnings("ignore::epicheck.errors.ModelWarning")
@pytest.mark.parametrize(("text", "period"), [(SIR, None), (SEASONAL, 1)])
def test_a_size_that_matters_is_asked_for(text, period):
    model = model_of(text.replace("/N", ""))
    with pytest.raises(ec.ModelError, match=r"size of the population.*'S_0'"):
        ec.reproduction_number(model, AT, period=period)
    assert ec.reproduction_number(model, AT | {"S_0": 2}, period=period) == pytest.approx(6)


@pytest.mark.parametrize(
    ("text", "r0"),
    [
        (
            "S' = -b S I; V' = -e b V I; I' = b S I + e b V I - g I",
            ["b*S_0/g", "b*(S_0 + V_0*e)/g"],
        ),
        ("S' = r S (1 - S/K) - b S I - S P; I' = b S I - g I; P' = S P - d P", ["b*K/g", "b*d/g"]),
    ],
)
def test_a_real_choice_shows_a_dictionary_that_works(text, r0):
    with pytest.raises(ec.ModelError) as refusal:
        ec.reproduction_number(model_of(text))
    offers = map(ast.literal_eval, re.findall(r"disease_free=(\{.*?\})", str(refusal.value)))
    found = {ec.reproduction_number(model_of(text, disease_free=offer)) for offer in offers}
    assert found == set(map(ec.parse, r0))


HOSTS = "S' = -b S Y/N; I' = b S Y/N - g I; R' = g I"
OPEN_HOSTS = "S' = h - b S Y/N - m S; I' = b S Y/N - g I - m I; R' = g I - m R"
CLOSED_VECTORS = "X' = k Y - c X I/N; Y' = c X I/N - k Y"
OPEN_VECTORS = "X' = h - c X I/N - k X; Y' = c X I/N - k Y"


@pytest.mark.parametrize(
    ("parts", "infected", "r0"),
    [
        (["S' = -r S I/D", "I' = r S I/D - I/D"], "I", "r*S_0"),
        (["S' = -r S I/(D N)", "I' = r S I/(D N) - I/D"], "I", "r"),
        ([HOSTS, OPEN_VECTORS], "I Y", "sqrt(b*c*h/(N*g*k^2))"),
        ([HOSTS, CLOSED_VECTORS], "I Y", "sqrt(b*c*S_0*X_0/(N^2*g*k))"),
        ([OPEN_HOSTS, CLOSED_VECTORS], "I Y", "sqrt(b*c*h*X_0/(N^2*m*k*(g + m)))"),
        (
            ["S' = -b S I/N; X' = -c X I/N", "I' = b S I/N - g I; Y' = c X I/N - g Y"],
            "I Y",
            "b*S_0/(N*g)",
        ),
    ],
)
def test_only_a_divisor_that_can_be_the_size_is_taken_for_it_in_any_order(parts, infected, r0):
    for ordered in (parts, parts[::-1]):
        with pytest.warns(ModelWarning):
            found = ec.reproduction_number(model_of("; ".join(ordered), infected))
        assert found == ec.parse(r0)


@pytest.mark.parametrize(
    ("text", "infected"),
    [
        ("S' = -b S I - v S; V' = v S; I' = b S I - g I", "I"),
        (f"S' = -b S Y/(S + I) - m S; I' = b S Y/(S + I) - g I; {OPEN_VECTORS}", "I Y"),
    ],
)
def test_a_refusal_names_only_the_empty_states_and_each_cause(text, infected):
    with pytest.raises(ec.ModelError, match=r"infection, S = 0 at rest.*births.*vaccination"):
        ec.reproduction_number(model_of(text, infected))
