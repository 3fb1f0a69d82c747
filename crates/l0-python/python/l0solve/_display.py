"""How every result is shown: as text, as a table in a notebook, as a data frame and as a page."""

import html
import os
from collections.abc import Mapping, Sequence
from dataclasses import InitVar, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _checks, _native

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 30


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Displayed:
    """A result made of some facts and one table. Subclasses must also pass `repr=False`."""

    _page: InitVar["_native.Page | None"] = None

    def __post_init__(self, _page: "_native.Page | None") -> None:
        vars(self)["_page"] = _page

    def _facts(self) -> Mapping[str, object]:
        """What stands above the table, by label. None is left out."""
        raise NotImplementedError

    def _columns(self) -> Mapping[str, Any]:
        """The table, as sequences of one length, by heading."""
        raise NotImplementedError

    def _names(self) -> Sequence[object] | None:
        """The names of a matrix's columns, for the report."""
        return None

    def to_frame(self) -> "pd.DataFrame":
        """The result's table, as a pandas data frame."""
        import pandas as pd

        return pd.DataFrame(dict(self._columns()))

    def report(self, path: str | os.PathLike[str], title: str = "l0solve") -> None:
        """Writes the self-contained HTML page that the command's `--report` writes."""
        page = vars(self).get("_page")
        if page is None:
            raise ValueError("a result that was pickled has no report, since its data stay behind")
        names = [str(name) for name in self._names() or []]
        page.write(_checks.path("path", path), title, names, self._notes())

    def __repr__(self) -> str:
        facts, rows, ends = self._cells()
        width = max(map(len, facts), default=0)
        lines = [f"{label:<{width}}  {value}" for label, value in facts.items()]
        if len(rows) > 1:
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            pads = [str.ljust if _is_text(it) else str.rjust for it in self._columns().values()]
            lines.append("")
            for row in rows:
                cells = [pad(it, to) for pad, it, to in zip(pads, row, widths, strict=True)]
                lines.append("  ".join(cells).rstrip())
        return "\n".join(lines + ends)

    def _repr_html_(self) -> str:
        facts, (headings, *rows), ends = self._cells()
        listed = " &middot; ".join(_tag("b", it) + " " + _escape(facts[it]) for it in facts)
        table = [_tag("th", *headings)] + [_tag("td", *row) for row in rows]
        body = "".join(f"<tr>{row}</tr>" for row in table)
        # MathJax would read dollar signs in a name as a formula.
        start = '<div class="tex2jax_ignore mathjax_ignore">'
        return f"{start}<p>{listed}</p><table>{body}</table>{_tag('p', *ends)}</div>"

    def _notes(self) -> list[str]:
        return list(getattr(self, "notes", None) or [])

    def _cells(self) -> tuple[dict[str, str], list[list[str]], list[str]]:
        """The facts, the headings with the first rows, and the lines below them."""
        facts = {label: _text(it) for label, it in self._facts().items() if it is not None}
        columns = self._columns()
        first = [[_text(it) for it in column[:MOST_ROWS]] for column in columns.values()]
        hidden = max(map(len, columns.values()), default=0) - MOST_ROWS
        ends = [f"... and {hidden:,} more; to_frame() gives all"] if hidden > 0 else []
        ends += [f"note: {_text(note)}" for note in self._notes()]
        return facts, [list(map(_text, columns)), *map(list, zip(*first, strict=True))], ends


def percent(share: float) -> str:
    """A share, such as a gap, for a person to read."""
    return f"{100 * share:.3g} %"


def _text(value: object) -> str:
    if isinstance(value, (float, complex, np.inexact)):
        return f"{value:.6g}"
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    text = "" if value is None else str(value)
    return text if text.isprintable() else repr(text)


def _is_text(column: Any) -> bool:
    return len(column) > 0 and isinstance(column[0], (str, list))


def _escape(text: str) -> str:
    return html.escape(text, quote=False)


def _tag(name: str, *texts: str) -> str:
    return "".join(f"<{name}>{_escape(text)}</{name}>" for text in texts)
