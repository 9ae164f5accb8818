"""Mark a student's answer in the notebook."""

import pkgutil
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from tungiasis_core import papers
from tungiasis_core.marking import Question

from ..display.output import say
from . import keys
from .functions import Function, FunctionQuestion

Key = Question | FunctionQuestion
_VERDICTS = {True: "✓ Correct", False: "✗ Not yet", None: "Hint"}


def check(exercise: str, answer: Any = ...) -> None:
    """Say whether an answer is right, and give a hint if it is not.

    A number is marked to the digits given, and a formula is right in any equal form. A function
    is run on cases of the key's own, so it may reach its result in any way. If it draws random
    numbers, its runs are tested against the distribution that they should have.

    Args:
        exercise: Its name, such as "primer-r0-1". A name that is unknown gets the nearest one.
        answer: A number, a SymPy expression, a function, or text such as `"37%"`, `"k = 8"` or
            `"beta/gamma"`. Text is never run. Leave the answer out to get the hint.

    The mark is shown under the cell, with advice for a common slip. An answer that cannot be read,
    or a function that raises an error, gets advice too.
    """
    question = _key(exercise)
    if question is None:
        nearest = get_close_matches(str(exercise)[:80].lower(), questions(), n=1, cutoff=0)[0]
        say(f'**There is no such exercise.** Give its name first, as in `check("{nearest}")`.')
    elif answer is ...:
        say(f"**Hint.** {question.hint}")
    else:
        right, advice = question.mark(answer)
        say(f"**{_VERDICTS[right]}.** {advice}")


def checked(exercise: str, function: Function) -> Function:
    """Mark a student's function as `check` does, and give the lab one that works.

    Args:
        exercise: The name of an exercise that asks for a function, such as "lab-chance-a".
        function: The student's function. It is unwritten while it returns `...`.

    Returns:
        The student's function if it is right, and otherwise the book's. So a lab runs to its end
        before anything is written. The mark says which of the two it is.

    Raises:
        ValueError: If no exercise of that name asks for a function.
    """
    question = _key(exercise)
    if not isinstance(question, FunctionQuestion):
        raise ValueError(f"No exercise called {exercise!r} asks for a function.")
    right, advice = question.mark(function)
    if right:
        say(f"**{_VERDICTS[right]}.** Run the cells below again, and they will use your function.")
        return question.returning_arrays(function)
    say(f"**{_VERDICTS[right]}.** {advice} Until yours passes, the lab uses the book's own.")
    return question.solution


@cache
def questions() -> dict[str, Key]:
    """Every page's questions, by name."""
    found: dict[str, Key] = {}
    for module in _key_modules().values():
        found |= _questions_in(module)
    return found


def _key(exercise: Any) -> Key | None:
    """An exercise's name starts with its page's, so one module is enough to find it."""
    if not isinstance(exercise, str):
        return None
    page, _, _ = exercise.rpartition("-")
    module = _key_modules().get(page)
    if module and exercise in _questions_in(module):
        return _questions_in(module)[exercise]
    return questions().get(exercise)


def _questions_in(module: str) -> dict[str, Key]:
    return getattr(import_module(module), "QUESTIONS", {})


@cache
def _key_modules() -> dict[str, str]:
    """For each page, the name of the module with its keys. None of them is imported."""
    modules = {}
    for paper in papers.PAPERS:
        module = f"{papers.__name__}.{paper}.exercises"
        if find_spec(module):
            modules[paper] = module
    for found in pkgutil.iter_modules(keys.__path__):
        modules[found.name.replace("_", "-")] = f"{keys.__name__}.{found.name}"
    return modules
