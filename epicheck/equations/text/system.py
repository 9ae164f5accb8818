"""Read a whole system of equations from text."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ...errors import ModelError
from ..functions import function_named
from ..limits import MAX_CONDITIONS, MAX_SHORTHANDS, MAX_STATES
from ..names import NAME, canonical, checked_name
from ..scope import reported_in
from ..syntax import NUMBER, Node, read
from .cases import interval_as_inequality, with_cases_as_calls
from .left_sides import DEFINITION, declared_labels, derivative_in, left_side
from .markup import LETTER, check_fonts, plain_characters, shown, twin_letters, without_markup
from .powers import Powers
from .products import Translator
from .source import checked_text, without_comments
from .statements import RELATION, Statement, statements
from .superscripts import Labels, check_distinct, check_readable, labels_in, with_labels_lowered
from .tokens import Tokens, learn, nested, outside_brackets
from .words import Vocabulary, Word, two_readings

_INITIAL = re.compile(rf"(?:0[<≤]=?)?(?P<name>{NAME})\((?:0|t_?0|t=0)\)")
_TIME_UNITS = "(?:hour|day|week|month|year|yr|wk)"
_UNIT = re.compile(
    rf"\b({_TIME_UNITS})\b|\d\*({_TIME_UNITS}s)\b"  # in 1/days, days is a name
    r"|\d\*([dhy])\^\(?-1|\.\d+/([dhy])\b"  # and so is d, in 1/d and 365/d
)
_LIKE_A_DERIVATIVE = re.compile(r"['˙∂]|d.*/d|^\W*D\[")


@dataclass
class System:
    """A text's equations, shorthands and conditions, in the strict notation.

    `conditions` has each one under the line as it was typed.
    """

    equations: dict[str, str] = field(default_factory=dict)
    where: dict[str, str] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    time: str | None = None
    cautions: list[str] = field(default_factory=list)


class SystemReader:
    """Reads the text, and then any other names and formulas in the same notation."""

    def __init__(self, text: object, names: object, where: object, time: object) -> None:
        plain = without_comments(plain_characters(checked_text(text)))
        check_fonts(plain)
        self.twins = twin_letters(plain)
        self.rates: dict[str, Statement] = {}
        self.definitions: dict[str, tuple[tuple[str, ...], Statement]] = {}
        self.conditions: list[Statement] = []
        self.initial_values: dict[str, Statement] = {}
        self.cautions: list[str] = []
        self.time_names = set() if time is None else {self.name(time)}
        found = statements(plain, self.twins, self.cautions)
        if len(found) > 2 * MAX_STATES + MAX_SHORTHANDS + MAX_CONDITIONS:
            raise ModelError(f"The text is past the limit of {MAX_STATES} equations.")
        whole = (
            list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
        )
        given = list(where) if isinstance(where, Mapping) else []
        self.labels: Labels = frozenset().union(*map(declared_labels, found))
        for name in [*whole, *given]:
            if isinstance(name, str):
                self.labels |= labels_in(self.without_markup(name).text)
        self.sort(found)
        self.words = self.vocabulary(set(map(self.name, whole)), time is not None)
        self.words.variables.update(map(self.name, given))
        self.translator = Translator(self.words, Powers(self.words, self.labels))

    def vocabulary(self, whole: set[str], is_time_given: bool) -> Vocabulary:
        if len(self.time_names) > 1:
            both = " and ".join(sorted(self.time_names))
            raise ModelError(f"Time has more than one name: {both}. Use one throughout.")
        declared = {*self.rates, *self.definitions}
        time: str | None = next(iter(self.time_names), "t")
        if time in declared or (time in whole and not is_time_given):
            time = None
        words = Vocabulary(set(self.rates), time, whole)
        for name, (arguments, formula) in self.definitions.items():
            words.arguments.update(arguments)
            if set(arguments) <= {*declared, time}:
                words.variables.add(name)
            if not re.search(LETTER, formula.text):
                words.numbers.add(name)
        return words

    def sort(self, found: list[Statement]) -> None:
        """Tell rates of change from definitions, initial values and conditions."""
        sides = [(left_side(statement, self.labels), statement) for statement in found]
        has_derivatives = any(derivative_in(left) for left, _ in sides)
        declaring = []
        for left, statement in sides:
            if not has_derivatives and re.fullmatch(r"d[A-Z]\w*|d[u-z]\d*", left):  # as in code
                left = f"{left[1:]}'"
            if initial := _INITIAL.match(self.squeezed(statement.text)):
                self.add_initial_value(canonical(initial["name"]), statement)
            elif derivative := derivative_in(left):
                self.add_rate(derivative, statement)
                declaring.append(statement.text)
            elif definition := DEFINITION.fullmatch(left):
                self.add_definition(definition, statement)
                declaring.append(statement.text)
            else:
                self.check_is_condition(left, statement)
                self.conditions.append(statement)
        if not self.rates:
            raise ModelError("There is no equation such as dS/dt = ... or S' = ... in the text.")
        for condition in self.conditions:
            self.check_is_no_function(condition)
        check_distinct(declaring, self.labels)

    def squeezed(self, text: str) -> str:
        """With labels lowered, and with no spaces or braces."""
        return re.sub(r"[\s{}⟦⟧]", "", with_labels_lowered(text, self.labels))

    def add_initial_value(self, name: str, statement: Statement) -> None:
        if re.search(r"(?:['˙∂]|[/{] ?dt).{0,99}=", statement.text.partition("=")[2]):
            raise ModelError(f"{statement} has a second = sign. Put each equation on its own line.")
        self.initial_values[name] = statement

    def add_rate(self, left: re.Match[str], statement: Statement) -> None:
        _check_is_unconditional(statement)
        parts = left.groupdict()
        self.time_names |= {
            canonical(parts[key]) for key in ("by", "at", "after") if parts.get(key)
        }
        state = canonical(checked_name(parts["state"] + (parts.get("late") or ""), "a state"))
        right = _right_side(statement)
        if state in self.rates:
            problem = f"There are two equations for {state}. Keep one."
            capitals = re.findall(r"(?<![\w{])[A-Z](?:_\w+)?(?![\w{])", right.text)
            if capitals and capitals[-1] not in self.rates:
                problem += f" Should the second be for {capitals[-1]}?"
            raise ModelError(problem)
        self.rates[state] = right

    def add_definition(self, left: re.Match[str], statement: Statement) -> None:
        name, right = canonical(left["name"]), _right_side(statement)
        if statement.is_inline and not re.search(LETTER, right.text):
            self.cautions.append(  # prose may say "when $c = 0$ there is no control"
                f"{statement} stands in the prose, so it was left out. "
                "If that is the value to use, give it among the values."
            )
            return
        _check_is_unconditional(statement)
        if name in self.definitions:
            raise ModelError(f"'{name}' is defined twice. Keep one definition.")
        arguments = tuple(map(canonical, re.findall(NAME, left["arguments"] or "")))
        self.definitions[name] = arguments, right

    def check_is_condition(self, left: str, statement: Statement) -> None:
        """Refuse what was surely meant as an equation."""
        before, double_equals, _ = statement.text.partition("==")
        if double_equals and _LIKE_A_DERIVATIVE.search(before):
            raise ModelError(
                f"{statement} is written with ==, as in Mathematica. "
                "Write each equation as S' = ... or dS/dt = ..., with one = sign."
            )
        check_readable(with_labels_lowered(statement.text, self.labels))
        if _LIKE_A_DERIVATIVE.search(left):
            raise ModelError(
                f"The left side of {statement} is not the first derivative of one state. "
                "Write it as dS/dt = ..., with everything else on the right."
            )

    def check_is_no_function(self, statement: Statement) -> None:
        """As a condition, f(I + C) = ... would leave f(I + C) to be read as a product."""
        left, equals, right = self.squeezed(statement.text).partition("=")
        if not equals or re.fullmatch(NUMBER, right) or Word(right).is_one_symbol:
            return  # b(1 - p) = g is a condition
        call = re.fullmatch(rf"({NAME}) +[)\]]", outside_brackets(left))
        if call and canonical(call[1]) not in self.rates and not function_named(call[1]):
            name = canonical(call[1])
            raise ModelError(
                f"{statement} seems to define a function {name}, but the arguments on a left side "
                f"must be plain names. Define {name}(x) = ... instead. For a condition on a "
                "product, write * before the bracket."
            )

    def system(self) -> System:
        """Everything in the text, in the strict notation."""
        result = System(cautions=self.cautions)
        self.define_totals()
        if both := [name for name in self.rates if name in self.definitions]:
            raise ModelError(f"'{both[0]}' has both an equation and a definition. Keep one.")
        right_sides = self.rates | {name: right for name, (_, right) in self.definitions.items()}
        formulas = {}
        for name, right in right_sides.items():
            with reported_in(self.place(name)):
                formulas[name] = self.nested(right)
        learn(self.words, formulas.values())
        self.translator.functions = {
            name: (arguments, formulas[name])
            for name, (arguments, _) in self.definitions.items()
            if arguments
        }
        for name, formula in formulas.items():
            if name in self.words.variables:
                with reported_in(self.place(name)):
                    kept = result.equations if name in self.rates else result.where
                    kept[name] = self.strict(formula)
        self.translator.powers.check()
        for condition in self.conditions:
            with reported_in(str(condition)):
                self.add_condition(condition, result)
        for name, statement in self.initial_values.items():
            if name not in self.words.variables and name not in self.definitions:
                result.cautions.append(f"{statement} was left out, since {name} is not a state.")
        result.cautions += self.units_in(result.where)
        result.time = self.time_in([*result.equations.values(), *result.where.values()])
        return result

    def units_in(self, shorthands: dict[str, str]) -> Iterator[str]:
        """A caution for each value such as m = 0.1/day, whose unit has become a parameter."""
        for name, formula in shorthands.items():
            names = set(read(formula).names()) - {"per"}
            found = _UNIT.search(formula)
            unit = found and next(filter(None, found.groups()))
            if unit and names == {unit} - self.words.variables - self.words.whole:
                yield (
                    f"In the value of {name}, '{unit}' is read as a parameter. If it is a unit, "
                    f"leave it out. If not, give names=['{unit}']."
                )

    def unused_functions(self) -> list[str]:
        """A caution for each function that the text defines, and that nothing has called."""
        return [
            f"The function {name} is never used, so its line was left out."
            for name in self.translator.functions
            if name not in self.words.variables and name not in self.translator.called
        ]

    def time_in(self, formulas: list[str]) -> str | None:
        """The name of time, if the rates use it. With only S' to go by, t may be a plain rate."""
        trees = [read(formula) for formula in formulas]
        if not any(self.words.time in tree.names() for tree in trees):
            return None
        has_function_of_t = any(arguments == ("t",) for arguments, _ in self.definitions.values())
        if self.time_names or has_function_of_t or any(_in_function(tree, "t") for tree in trees):
            return self.words.time
        return None

    def place(self, name: str) -> str:
        return f"the equation for {name}" if name in self.rates else f"the shorthand {name}"

    def define_totals(self) -> None:
        """S + I + R = N defines N."""
        for statement in list(self.conditions):
            left, _, right = statement.text.partition("=")
            total = DEFINITION.fullmatch(self.squeezed(right))
            terms = self.squeezed(left).replace("(t)", "").split("+")
            if not total or not set(map(canonical, terms)) <= set(self.rates):
                continue
            name = canonical(total["name"])
            if name not in self.words.variables:
                self.conditions.remove(statement)
                self.definitions[name] = (), Statement(left, statement.is_latex)
                self.words.variables.add(name)

    def add_condition(self, condition: Statement, result: System) -> None:
        text = self.strict_condition(condition)
        sides = [set(read(side).names()) for side in RELATION.split(text)]
        names = set().union(*sides)
        states = names & set(self.rates)
        is_positivity = re.fullmatch(rf"{NAME} (>|>=|≥) 0|0 (<|<=|≤) {NAME}", text)
        if is_positivity and not (_is_conditional(condition) and states):
            return  # everything is taken to be positive already
        if not states and self.words.time not in names:
            result.conditions[str(condition)] = text
        elif self.words.time in names or len(sides) != 2 or " = " not in text:
            varying = ", ".join(sorted(names & {*states, str(self.words.time)}))
            raise ModelError(
                f"This limits {varying}, but a condition can limit only parameters. "
                "For a rate that changes, write piecewise(value, condition, ...)."
            )
        elif sides[0] <= self.words.variables or re.match(r"\d|[^=]*[-+/]", text):  # A/m = S + I
            result.cautions.append(
                f"The line {condition} was left out. Meet it in the initial values, and give "
                "it as `disease_free` if the equations alone leave that state open."
            )
        else:
            raise ModelError(
                f"The left side, {shown(condition.text.partition('=')[0])}, is not one name. "
                "To define a name, put it alone before one = sign, with no words before it."
            )

    def strict_condition(self, condition: Statement) -> str:
        text = condition.text
        if interval := re.fullmatch(r"(.{1,80})∈ *([(\[])([^,]+),([^,]+)([)\]])", text):
            text = interval_as_inequality(*interval.groups())
        return self.translator.strict(self.nested(Statement(text, condition.is_latex)))

    def nested(self, statement: Statement) -> Tokens:
        text = with_labels_lowered(statement.text, self.labels)
        check_readable(text)
        if re.search(rf"[d∂] ?{LETTER}\w{{0,64}}(?:/|\}}+\{{) ?[d∂] ?t\b", text):
            raise ModelError("A derivative stands on the right. Write out what it equals.")
        if star := re.search(rf"({LETTER}\w{{0,64}})[}}⟧]?\* ([-+]) ", text):
            name, sign = star.groups()
            raise two_readings(f"{name}* {sign} …", f"{name}^* {sign} …", f"{name}*({sign}…)")
        return nested(text, statement.is_latex)

    def strict(self, formula: Tokens) -> str:
        if "=" in formula.items:
            raise ModelError("There is a second = sign. Put each equation on a line of its own.")
        text = self.translator.strict(formula)
        read(text)
        return text

    def without_markup(self, text: str) -> Statement:
        """An argument that is typed as the text is."""
        plain = with_cases_as_calls(plain_characters(checked_text(text))).replace("$", " ")
        return Statement(without_markup(plain, self.twins), "\\" in text)

    def name(self, typed: object) -> str:
        r"""The model's name for one that is typed as in the text, such as I_{h} or \lambda."""
        if isinstance(typed, str) and not re.fullmatch(NAME, typed):
            text = self.without_markup(typed).text.removesuffix("(t)")
            plain = re.sub(r"[\s{}⟦⟧()]", "", with_labels_lowered(text, labels_in(text)))
            if re.fullmatch(NAME, plain):
                typed = plain
        return canonical(checked_name(typed, "a symbol"))

    def formulas(self, given: object, argument: str) -> Any:
        """A dictionary of formulas, typed as in the text. The model judges anything else."""
        if not isinstance(given, Mapping):
            return given
        found = {}
        with reported_in(f"`{argument}`"):
            for typed, formula in given.items():
                if (name := self.name(typed)) in found:
                    raise ModelError(f"'{name}' is given twice, in two spellings. Keep one.")
                if isinstance(formula, str):
                    formula = self.strict(self.nested(self.without_markup(formula)))
                found[name] = formula
            self.translator.powers.check()
        return found


def _right_side(statement: Statement) -> Statement:
    return Statement(statement.text.partition("=")[2], statement.is_latex)


def _is_conditional(statement: Statement) -> bool:
    return statement.before in ("if", "when")


def _check_is_unconditional(statement: Statement) -> None:
    if _is_conditional(statement):
        raise ModelError(
            f"{statement} follows '{statement.before}', but every equation here always holds. "
            "For a rate that changes, write piecewise(value, condition, ...)."
        )


def _in_function(node: Node, name: str) -> bool:
    if node.kind in ("call", "power") and name in node.names():
        return True
    return any(_in_function(part, name) for part in node.parts)
