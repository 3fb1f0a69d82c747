"""The options that several functions share. `options.rs` reads them."""

from collections.abc import Callable
from typing import Annotated, Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from . import _checks
from ._keywords import Option
from ._progress import Progress, watcher

Bound: TypeAlias = float | Literal["auto", "none"] | None
Algorithm: TypeAlias = Literal["tuned", "paper"]


class Terms(TypedDict, total=False):
    """What is minimised, and over which box."""

    max_nonzeros: Annotated[int | None, Option(_checks.count)]
    penalty: Annotated[float | None, Option(_checks.number)]
    max_error: Annotated[float | None, Option(_checks.number)]
    bound: Annotated[Bound, Option(_checks.radius, "auto")]
    lower: Annotated[ArrayLike | None, Option(_checks.side)]
    upper: Annotated[ArrayLike | None, Option(_checks.side)]
    nonnegative: Annotated[bool, Option(_checks.flag, False)]
    ridge: Annotated[float, Option(_checks.number, 0.0)]


class Search(TypedDict, total=False):
    """How to search, and when to stop."""

    time_limit: Annotated[float | None, Option(_checks.number)]
    node_limit: Annotated[int | None, Option(_checks.count)]
    gap: Annotated[float | None, Option(_checks.number)]
    threads: Annotated[int | None, Option(_checks.count_from(1))]
    algorithm: Annotated[Algorithm, Option(_checks.one_of("tuned", "paper"), "tuned")]
    progress: Annotated[bool | Callable[[Progress], object], Option(watcher, False)]
