"""Keyword options from one table, which gives their types, defaults and signatures.

A table is a `TypedDict` whose fields read `name: type` or `name: Annotated[type, Option(...)]`. The
options travel as one dictionary to the request in `l0-request`, which checks and applies them.
"""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple, TypeAlias, TypeVar, get_args, get_origin

Checked: TypeAlias = dict[str, Any]
Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    """The default that a signature shows, and what makes a value plain enough for the request."""

    default: Any = None
    prepare: Callable[[str, Any], Any] | None = None


def checked(table: Any, given: Mapping[str, Any]) -> Checked:
    """Every option of `table`, with None for those that are not given."""
    options = _options(table)
    result = dict.fromkeys(options)
    for name, value in given.items():
        if name not in options:
            raise TypeError(f"unexpected keyword argument {name!r}")
        default, prepare = options[name][1]
        is_absent = value is None and default is None
        result[name] = value if prepare is None or is_absent else prepare(name, value)
    return result


def takes(table: Any) -> Callable[[Function], Function]:
    """Makes `help` and `inspect.signature` list the table in place of a function's `**options`."""

    def spell_out(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())[:-1]
        for name, (kind, option) in _options(table).items():
            keyword = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind)
            parameters.append(keyword.replace(default=option.default))
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        return function

    return spell_out


@functools.cache
def _options(table: Any) -> dict[str, tuple[Any, Option]]:
    hints = table.__annotations__.items()
    return {
        name: get_args(it) if get_origin(it) is Annotated else (it, Option()) for name, it in hints
    }
