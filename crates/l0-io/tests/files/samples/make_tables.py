"""Writes the sample tables with the programs that users have: pandas, PyArrow and XlsxWriter."""

import datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import xlsxwriter
from pyarrow import parquet

FOLDER = Path(__file__).parent
Y = [1.5, 2.5, 4.0, 8.0]

frame = pd.DataFrame(
    {"size": [1.234, None, 3.0, 4.0], "town": ["Lyon", "Nice", "Nice", "Lyon"], "y": Y},
    index=["p", "q", "r", "s"],
)
for codec in ["snappy", "gzip", "zstd", "brotli"]:
    frame.to_parquet(FOLDER / f"{codec}.parquet", compression=codec)
types = {
    "unsigned": pa.array([2**32 - 1, 0, 1, 2], pa.uint32()),
    "half": pa.array([0.5, -2.0, 0.0, 1.0], pa.float16()),
    "money": pa.array([Decimal(text) for text in ["-1.25", "0.10", "300.00", "4.00"]]),
    "time": pa.array([datetime.time(hour) for hour in [0, 6, 12, 18]]),
    "flag": pa.array([True, False, None, True]),
    "day": pa.array([datetime.date(2024, 1, day) for day in [1, 2, 3, 4]]),
    "list": pa.array([[1], [], [2, 3], None]),
}
parquet.write_table(
    pa.table(types),
    FOLDER / "types.parquet",
    row_group_size=3,
    data_page_version="2.0",
    use_dictionary=False,
)

pd.DataFrame({"a": [1.0, 2.0, 3.0, 4.0]}).to_parquet(FOLDER / "numbered.parquet")
pd.DataFrame({"y": Y}).iloc[::-1].to_parquet(FOLDER / "reversed.parquet")
meanings = {"site": ["01", "NA", "1", "01"], "wait": pd.to_timedelta([6, 12, 24, 60], "h"), "y": Y}
pd.DataFrame(meanings, pd.Index([7, 3, 9, 4], name="id")).to_parquet(FOLDER / "meanings.parquet")
waits = {unit: pa.array([0, 43_200_000], pa.duration(unit)) for unit in ["s", "ms"]}
codecs = {"s": "snappy", "ms": "snappy", "odd": "brotli"}
parquet.write_table(pa.table(waits | {"odd": [1, 2]}), FOLDER / "mixed.parquet", compression=codecs)

book = xlsxwriter.Workbook(FOLDER / "merged.xlsx")
sheet = book.add_worksheet("Groups")
sheet.merge_range("A1:D1", "Trial results")
sheet.merge_range("A2:A3", "dose")
sheet.merge_range("B2:C2", "inputs")
sheet.merge_range("D2:D3", "y")
sheet.write_row("B3", ["a", "b"])
for top, dose in [(3, 10), (5, 20)]:
    sheet.merge_range(top, 0, top + 1, 0, dose)
sheet.write_column("B4", [1, 2, 3, 4])
sheet.write_column("C4", [5, 6, 7])
sheet.merge_range("B7:C7", 4)
sheet.write_column("D4", Y)
sheet.merge_range("A9:D9", "Measured in May")

sheet = book.add_worksheet("Years")
sheet.merge_range("A1:B1", "cost")
sheet.merge_range("C1:D1", "sales")
sheet.write("E1", "y")
for row, values in enumerate([[2020, 2021, 2020, 2021], [1, 2, 3, 4, 5], [6, 7, 8, 9, 10]], 1):
    sheet.write_row(row, 0, values)

sheet = book.add_worksheet("Roomy")
for index, cell in enumerate(["a", "y", 1, 2, 3, 4]):
    top, left = index // 2 * 2, index % 2 * 2
    sheet.merge_range(top, left, top + 1, left + 1, cell)

sheet = book.add_worksheet("Formulas")
sheet.write_row("A1", ["a", "stale", "given", "y"])
for row, value in enumerate(Y, 1):
    sheet.write_row(row, 0, [row, f"=2*A{row + 1}", None, value])
    sheet.write_formula(row, 2, f"=A{row + 1}-1", None, row - 1)
sheet.write_row("A6", ["Total", "=SUM(B2:B5)"])
book.close()

workbook = openpyxl.Workbook()
cells = workbook.active
cells.append(["at", "flag", "site", "twice", "y"])
for hour, site, value in zip([0, 6, 12, 18], ["u", "#REF!", "v", "u"], Y, strict=True):
    cells.append([datetime.time(hour), hour > 0, site, "=2*A2", value])
workbook.save(FOLDER / "cells.xlsx")
