from datetime import timedelta
from typing import Any, Protocol, TypeAlias, final

from ._checks import Floats
from ._frames import Cells
from ._keywords import Checked

__all__ = [
    "Page",
    "Scene",
    "Worker",
    "__version__",
    "deconvolve",
    "deconvolve_many",
    "new_rows",
    "predict",
    "regress",
    "regress_frame",
    "run_command",
    "share_kernel",
    "solve",
    "solve_many",
    "suspects",
]
__version__: str

_Fields: TypeAlias = dict[str, Any]
_Raised: TypeAlias = BaseException | None

class _Cluster(Protocol):
    def capacity(self) -> int: ...
    def submit(
        self, ticket: int, piece: bytes, node_limit: int | None, time_limit: float | None, /
    ) -> None: ...
    def collect(self) -> list[tuple[int, bytes]]: ...

@final
class Page:
    def write(self, path: str, title: str, names: list[str], notes: list[str]) -> None: ...

@final
class Scene:
    def __new__(
        cls, matrix: Floats, options: Checked, size: tuple[int, int], classes: list[str]
    ) -> Scene: ...
    def add(self, place: tuple[int, int], pixel: _Fields, spectrum: Floats) -> None: ...
    def warning(self) -> str | None: ...
    def page(self, no_data: int, not_reached: int, elapsed: timedelta) -> Page: ...

@final
class Worker:
    def __new__(cls, matrix: Floats, responses: Floats, options: Checked) -> Worker: ...
    def search(self, piece: bytes, options: Checked, seconds: float) -> bytes: ...

def solve(
    matrix: Floats, responses: Floats, options: Checked, cluster: _Cluster | None
) -> tuple[tuple[_Fields, str | None, str | None], _Raised]: ...
def solve_many(
    matrix: Floats, responses: Floats, options: Checked
) -> tuple[list[_Fields], _Raised]: ...
def suspects(
    table: Floats, names: list[str] | None
) -> tuple[str | None, list[tuple[int, str]]]: ...
def deconvolve(signal: Floats, options: Checked) -> tuple[_Fields, _Raised]: ...
def deconvolve_many(signals: Floats, options: Checked) -> tuple[list[_Fields], _Raised]: ...
def share_kernel(signals: Floats, options: Checked) -> tuple[_Fields, _Raised]: ...
def predict(options: Checked) -> Floats: ...
def regress(options: Checked) -> tuple[_Fields, _Raised]: ...
def regress_frame(
    columns: list[tuple[str, Cells]], target: str, missing: list[str], options: Checked
) -> tuple[tuple[_Fields, tuple[object, dict[int, list[int]]]], _Raised]: ...
def new_rows(
    columns: list[tuple[str, Cells]], encoding: object, missing: list[str]
) -> tuple[Floats, Floats | None, dict[int, str]]: ...
def run_command(arguments: list[str]) -> int: ...
