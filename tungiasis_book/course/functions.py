"""Mark a function that a student has written, by running it."""

import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from inspect import signature
from typing import Any

import numpy as np

Function = Callable[..., Any]
_LONGEST_QUOTE = 200


class Mistake(Exception):
    """What is wrong with a student's function, in words for the student."""


class _Unwritten(Exception):
    """The function still returns `...`."""


@dataclass(frozen=True)
class FunctionQuestion:
    """The key to an exercise whose answer is a function.

    Attributes:
        solution: The book's own function. The student's takes the same arguments.
        hint: A nudge that does not give it away.
        examine: Runs a function, and raises `Mistake` at the first thing that is wrong. The
            function that it gets returns arrays, and raises `Mistake` in place of any error.
        returns: The names of the results, if the function returns more than one.
    """

    solution: Function
    hint: str
    examine: Callable[[Function], None]
    returns: tuple[str, ...] = ()

    def mark(self, attempt: Any) -> tuple[bool | None, str]:
        """Whether the function is right, or None if it is unwritten, and what to say."""
        if not callable(attempt):
            return False, "Give the function itself, by its name, with no brackets after it."
        try:
            self._check_arguments(attempt)
            with np.errstate(all="ignore"):
                self.examine(lambda *arguments: self._run(attempt, arguments))
        except _Unwritten:
            return None, f"{self.hint} In the notebook, put your code in place of the three dots."
        except Mistake as mistake:
            return False, str(mistake)
        return True, ""

    def returning_arrays(self, function: Function) -> Function:
        """The same function, which gives arrays even if the student's gives lists."""

        def converted(*arguments: Any, **named: Any) -> Any:
            result = function(*arguments, **named)
            if self.returns:
                return tuple(np.asarray(part, dtype=float) for part in result)
            return np.asarray(result, dtype=float)[()]

        return converted

    def _check_arguments(self, function: Function) -> None:
        names = list(signature(self.solution).parameters)
        try:
            signature(function).bind(*names)
        except TypeError:
            raise Mistake(f"Your function must take the arguments `{', '.join(names)}`.") from None
        except ValueError:
            pass  # a built-in function may not tell its arguments

    def _run(self, function: Function, arguments: Sequence[Any]) -> Any:
        copies = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
        try:
            result = function(*copies)
        except Mistake:
            raise
        except Exception as error:
            raise Mistake(_about_an_error(error, function)) from error
        if result is ...:
            raise _Unwritten
        if result is None:
            raise Mistake("Your function returns nothing. End it with `return` and its result.")

        names = signature(self.solution).parameters
        for name, before, after in zip(names, arguments, copies, strict=True):
            if isinstance(before, np.ndarray) and not np.array_equal(before, after):
                raise Mistake(
                    f"Your function changes `{name}`, which its caller still needs. "
                    "`x += y` changes an array in place, and `x = x + y` makes a new one."
                )
        return self._as_arrays(result)

    def _as_arrays(self, result: Any) -> Any:
        if not self.returns:
            return _as_array("the result", result)
        if not isinstance(result, tuple | list) or len(result) != len(self.returns):
            wanted = ", ".join(self.returns)
            raise Mistake(f"Return {len(self.returns)} things, as in `return {wanted}`.")
        parts = zip(self.returns, result, strict=True)
        return tuple(_as_array(f"`{name}`", part) for name, part in parts)


@contextmanager
def trying(case: str) -> Iterator[None]:
    """Tell the student in which case a mistake showed."""
    try:
        yield
    except Mistake as mistake:
        raise Mistake(f"{mistake} We tried {case}.") from mistake


def at_most(calls: int, function: Function, advice: str) -> Function:
    """A function to hand to a student's loop, which stops a loop that would never end."""
    made = 0

    def counted(*arguments: Any, **named: Any) -> Any:
        nonlocal made
        made += 1
        if made > calls:
            raise Mistake(advice)
        return function(*arguments, **named)

    return counted


def expect_shape(name: str, given: Any, shape: tuple[int, ...], meaning: str) -> None:
    """`meaning` says in words what the right shape holds."""
    if np.shape(given) != shape:
        raise Mistake(f"We expected {name} to be {meaning}, but its shape is `{np.shape(given)}`.")


def agree(given: Any, expected: Any) -> bool:
    """Whether two results have one shape and, but for rounding, the same values."""
    return np.shape(given) == np.shape(expected) and np.allclose(given, expected, 1e-6, 1e-6)


def rule_out(given: Any, slips: Mapping[str, Any]) -> None:
    """Give the advice of the first slip that has this result."""
    for advice, result in slips.items():
        if agree(given, result):
            raise Mistake(advice)


def _as_array(name: str, value: Any) -> Any:
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise Mistake(f"We expected {name} to hold only numbers, in rows of one length.") from None
    if not np.isfinite(array).all():
        raise Mistake(
            f"There is an infinite or undefined value in {name}. "
            "Look for a division by zero, or the logarithm of zero."
        )
    return array[()]  # a lone number comes out of its array


def _about_an_error(error: Exception, function: Function) -> str:
    said = f"Your function raised {_quoted(f'{type(error).__name__}: {error}')}"
    own_file = getattr(getattr(function, "__code__", None), "co_filename", None)
    frames = traceback.extract_tb(error.__traceback__)
    own_lines = [frame.line for frame in frames if frame.filename == own_file and frame.line]
    if own_lines:
        return f"{said} at the line {_quoted(own_lines[-1])}."
    return f"{said}."


def _quoted(text: str) -> str:
    """As code, so that nothing of the student's is taken for markup."""
    one_line = " ".join(text.replace("`", "'").split())
    return f"`{one_line[:_LONGEST_QUOTE]}`"
