"""The paper's tables, with our figure beside each printed one."""

from html import escape

import pandas as pd

from treefit_core.fitting.registry import METHODS
from treefit_core.measures.measure import number
from treefit_core.sources.published import COLUMNS, PUBLISHED

_NONE = "–"


def side_by_side(results: pd.DataFrame | None, table: str) -> pd.DataFrame:
    """One table as text. With no `results`, only the paper's figures are filled in."""
    ours = (
        {}
        if results is None
        else results[results["table"] == table].set_index(["row", "column"]).to_dict("index")
    )
    printed = [row for name, row, _ in PUBLISHED if name == table]
    lines = []
    for row in dict.fromkeys([*printed, *(row for row, _ in ours)]):
        title = METHODS[row].title if row in METHODS else row
        line = {"row": title if row in printed else f"{title} (new)"}
        for column in COLUMNS[table]:
            line[f"{column}: ours"] = _text(ours.get((row, column)))
            line[f"{column}: paper"] = PUBLISHED.get((table, row, column), _NONE)
        lines.append(line)
    return pd.DataFrame(lines)


def side_by_side_html(results: pd.DataFrame | None, table: str) -> str:
    def cell(text: str, side: str) -> str:
        value, sign, spread = escape(text).partition("±")
        return f'<td class="tf-{side}">{value}<small>{sign}{spread}</small></td>'

    groups = "".join(f'<th colspan="2">{escape(column)}</th>' for column in COLUMNS[table])
    sides = '<th class="tf-ours">ours</th><th class="tf-paper">paper</th>' * len(COLUMNS[table])
    rows = (
        f"<tr><th>{escape(title)}</th>"
        + "".join(cell(text, ("ours", "paper")[index % 2]) for index, text in enumerate(cells))
        + "</tr>"
        for title, *cells in side_by_side(results, table).to_numpy()
    )
    head = f"<thead><tr><th></th>{groups}</tr><tr><th></th>{sides}</tr></thead>"
    return f'<div class="tf-table"><table>{head}<tbody>{"".join(rows)}</tbody></table></div>'


def _text(cell: dict | None) -> str:
    if cell is None:
        return _NONE
    spread = f"±{number(cell['deviation'], 2)}" if cell["deviation"] > 1e-12 else ""
    return cell["mark"] + number(cell["mean"]) + spread
