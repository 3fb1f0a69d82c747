"""Keyword options from one table, which gives their types, checks, defaults and signatures.

A table is a `TypedDict` whose fields read `name: Annotated[type, Option(check, default)]`. The
checked options travel as one dictionary, from which the native module's structs take their fields.
"""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar, get_args

Checked: TypeAlias = dict[str, Any]
Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    """`check(name, value)` returns the value in its plain form, or raises `ValueError`.

    Where the default is None, None means that the option is not given, and is not checked.
    """

    check: Callable[[str, Any], Any]
    default: Any = None

    def read(self, name: str, value: Any) -> Any:
        """The checked value."""
        return None if value is None and self.default is None else self.check(name, value)


def checked(table: Any, given: Mapping[str, Any]) -> Checked:
    """Every option of `table`, as given or by default."""
    options, result = _options(table), dict(_defaults(table))
    for name, value in given.items():
        if name not in options:
            raise TypeError(f"unexpected keyword argument {name!r}")
        result[name] = options[name].read(name, value)
    return result


def takes(table: Any) -> Callable[[Function], Function]:
    """Makes `help` and `inspect.signature` list the table in place of a function's `**options`."""

    def spell_out(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())[:-1]
        for name, annotated in table.__annotations__.items():
            kind, option = get_args(annotated)
            keyword = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind)
            parameters.append(keyword.replace(default=option.default))
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        return function

    return spell_out


@functools.cache
def _options(table: Any) -> dict[str, Option]:
    return {name: get_args(annotated)[1] for name, annotated in table.__annotations__.items()}


@functools.cache
def _defaults(table: Any) -> Checked:
    return {name: option.read(name, option.default) for name, option in _options(table).items()}
