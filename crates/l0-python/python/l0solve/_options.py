"""The options that several functions share."""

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

    max_nonzeros: int | None
    penalty: float | None
    max_error: float | None
    bound: Annotated[Bound, Option("auto", _checks.bound)]
    lower: Annotated[ArrayLike | None, Option(None, _checks.side)]
    upper: Annotated[ArrayLike | None, Option(None, _checks.side)]
    nonnegative: Annotated[bool, Option(False)]
    ridge: Annotated[float, Option(0.0)]


class Search(TypedDict, total=False):
    """How to search, and when to stop."""

    time_limit: float | None
    node_limit: int | None
    gap: float | None
    threads: int | None
    algorithm: Annotated[Algorithm, Option("tuned")]
    progress: Annotated[bool | Callable[[Progress], object], Option(False, watcher)]
