"""Choose among several disease-free states, or show how to."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from ..algebra.tidying import tidy
from ..equations.expressions import substitute
from ..equations.model import Model
from ..equations.names import canonical
from ..equations.typesetting import plain
from .populations import divisor_of, empty_hosts, is_susceptible, populations, totals
from .rest_formulas import State


def free_states(state: State) -> list[str]:
    """The states that are at rest at any size. Each stands for itself."""
    return [name for name, value in state.items() if value == sp.Symbol(name)]


def all_susceptible(model: Model, state: State) -> State:
    """The state with nobody in a free class that brings no susceptibles, such as the recovered."""
    immune = [name for name in free_states(state) if not _susceptibles_with(model, state, name)]
    return _emptied(state, immune)


def _emptied(state: State, names: list[str]) -> State:
    nobody = dict.fromkeys(names, sp.Integer(0))
    return {name: substitute(value, nobody) for name, value in state.items()}


def _tied_to(state: State, free: str) -> list[str]:
    """The states whose size follows that of a free one, which comes first."""
    return [free, *(name for name in state if name != free and state[name].has(sp.Symbol(free)))]


def _susceptibles_with(model: Model, state: State, free: str) -> list[str]:
    return [name for name in _tied_to(state, free) if is_susceptible(model, name)]


def with_sizes(model: Model, state: State, typed: Mapping[str, Any] | None = None) -> State:
    """The state with a name for each size that it leaves free. `typed` may propose the names."""
    free = list(map(sp.Symbol, free_states(state)))
    sizes = {}
    for x in free:
        for name, amount in _names_for_size(model, state, x.name, (typed or {}).get(x.name)):
            if amount != 0 and not (share := tidy(x / amount)).has(*free):
                sizes[x.name] = share * sp.Symbol(name)
                break
    return {
        name: tidy(substitute(value, sizes)) if value.has(*free) else value
        for name, value in state.items()
    }


def _names_for_size(
    model: Model, state: State, free: str, typed: Any
) -> Iterator[tuple[str, sp.Expr]]:
    """Names that could fix a free state, from the best, each with the amount that it stands for."""
    taken = set(map(canonical, (*model.states, *model.parameters, *model.where)))
    if isinstance(typed, str) and typed.isidentifier() and canonical(typed) not in taken:
        yield typed, state[free]
    for total in totals(model):
        yield total, substitute(model.where[total], state)
    tied, susceptible = _tied_to(state, free), _susceptibles_with(model, state, free)
    divisors = [each for name in susceptible for each in divisor_of(model, name)]
    if len(set(divisors)) == 1 and _may_be_the_size(model, state, divisors[0], tied):
        yield divisors[0], sp.Add(*(state[name] for name in tied))
    for name in (*susceptible, free):
        fresh = size_name(name)
        while canonical(fresh) in taken:
            fresh += "0"
        yield fresh, state[name]


def _may_be_the_size(model: Model, state: State, divisor: str, tied: list[str]) -> bool:
    """Not if another closed population has the same claim to it.

    The hosts' size often divides the vectors' infections too. We take the hosts to be those
    that recover, and if none do, those that are listed first.
    """
    if any(value.has(sp.Symbol(divisor)) for value in state.values()):
        return False
    sharing = [name for name in state if state[name] != 0 and divisor in divisor_of(model, name)]
    free = list(map(sp.Symbol, free_states(state)))
    if any(state[name].has(*free) for name in sharing if name not in tied):
        return False
    recovering = [n for n in (tied[0], *sharing) if _has_a_recovered_class(model, state, n)]
    return (recovering or sharing)[0] in tied


def _has_a_recovered_class(model: Model, state: State, name: str) -> bool:
    own = [each for group in populations(model) if name in group for each in group]
    infected = [sp.Symbol(each) for each in own if each in model.infected]
    empty = (each for each in state if state[each] == 0 and each not in model.infected)
    return any(model.equations[each].has(*infected) for each in empty)


def size_name(state: str) -> str:
    """Our name for a state's disease-free size. R_0 would be misread."""
    return "R_start" if state == "R" else f"{state}_0"


def with_hosts(model: Model, states: list[State]) -> list[State]:
    """Those of some states in which there is somebody to infect, with everyone susceptible."""
    filled = (all_susceptible(model, state) for state in states)
    return [state for state in filled if not empty_hosts(model, state)]


def in_first_classes(model: Model, state: State) -> State:
    """The state with each population in its first free class, if it has several."""
    free = free_states(state)
    classes = ([name for name in group if name in free] for group in populations(model))
    return _emptied(state, [name for group in classes for name in group[1:]])


def to_paste(model: Model, state: State) -> str:
    """The argument that would choose a state."""
    entries = (
        f'"{name}": 0' if value == 0 else f'"{name}": "{plain(value)}"'
        for name, value in with_sizes(model, state).items()
        if name not in model.infected
    )
    return "`disease_free={" + ", ".join(entries) + "}`"
