"""Writes the binary samples with the programs that users have: NumPy, SciPy and openpyxl.

MATLAB's version 7.3 is written with hdf5storage.
"""

import datetime
from pathlib import Path
from typing import Literal

import h5py
import hdf5storage
import numpy as np
import openpyxl
from scipy import io, sparse

FOLDER = Path(__file__).parent
A = np.array([[1.0, 0.0, 3.0], [4.0, 5.0, 120.0]])
Y = np.array([1.5, -2.25])

TYPES = ["u1", "i1", "<u2", ">i2", ">u4", "<i4", "<u8", ">i8", "<f2", ">f4", "<f8", ">f8"]
ORDERS: list[Literal["C", "F"]] = ["C", "F"]
arrays = {f"{name}{order}": A.astype(name, order) for name in TYPES for order in ORDERS}
refused = {"complex": A + 1j, "text": A.astype(str), "cube": np.ones((2, 2, 2))}
others = {"long": -A.astype(np.longdouble), "bool": A > 2, "y": Y, "deep": A[None]}
np.savez_compressed(FOLDER / "types.npz", **arrays, **refused, **others)  # type: ignore[arg-type]
np.save(FOLDER / "matrix.npy", A)

variables = {"A": A, "y": Y, "title": "text", "S": sparse.csc_matrix(A), "Z": A + 1j}
variables |= {name: A.astype(name) for name in ["int8", "int32", "uint16", "int64", "single"]}
io.savemat(FOLDER / "v7.mat", variables, do_compression=True)
io.savemat(FOLDER / "v6.mat", {"A": A, "about": {"unit": "m"}})
io.savemat(FOLDER / "v4.mat", {"A": A}, format="4")

CUBE = np.fromfunction(lambda row, col, band: 100 * row + 10 * col + band, (3, 4, 5))
np.savez_compressed(FOLDER / "cubes.npz", C=CUBE, F=np.asfortranarray(CUBE))
io.savemat(FOLDER / "cube.mat", {"cube": CUBE.astype("uint16")}, do_compression=True)

io.savemat(FOLDER / "noise.mat", {"y": np.sin(np.arange(40))}, do_compression=True)
np.savez(FOLDER / "format.npz", format=Y, data=A)
sparse.save_npz(FOLDER / "sparse.npz", sparse.csr_matrix(A))
for kind in ["csc", "coo", "dia"]:
    sparse.save_npz(FOLDER / f"{kind}.npz", sparse.coo_array(A).asformat(kind))
sparse.save_npz(FOLDER / "vast.npz", sparse.coo_array(([1.0], ([0], [0])), (30_000, 30_000)))
Z = A + 1j * (0 - A)
np.savez(FOLDER / "complex.npz", F=Z.astype(">c8", "F"))
io.savemat(FOLDER / "complex.mat", {"Z": Z.astype("c8")})

variables = {"A": A, "Z": A + 1j, "title": "text", "about": {"unit": "m"}, "cube": CUBE}
variables |= {"int16": A.astype("int16"), "single": A.astype("single"), "logical": A > 2}
variables |= {"none": np.zeros((0, 3)), "packed": np.add.outer(np.arange(70) % 7, np.arange(50.0))}
(FOLDER / "v73.mat").unlink(missing_ok=True)
hdf5storage.savemat(str(FOLDER / "v73.mat"), variables, store_python_metadata=False)
with h5py.File(FOLDER / "v73.mat", "a") as file:
    file.create_group("S").attrs["MATLAB_sparse"] = 2
    huge = file.create_dataset("huge", (20_000, 20_000), "f8", chunks=(100, 100))
    huge.attrs["MATLAB_class"] = np.bytes_("double")

# Too large to be read at once, in chunks that do not divide it.
(FOLDER / "layers.mat").unlink(missing_ok=True)
hdf5storage.savemat(str(FOLDER / "layers.mat"), {"A": A}, store_python_metadata=False)
with h5py.File(FOLDER / "layers.mat", "a") as file:
    values = np.resize(np.arange(13, dtype=">u2"), (7, 400, 500))
    layers = file.create_dataset("cube", data=values, chunks=(3, 400, 500), compression="gzip")
    layers.attrs["MATLAB_class"] = np.bytes_("uint16")

book = openpyxl.Workbook()
sales = book.active
sales.title = "Sales"
sales["B1"] = "House sales"
ROWS: list[list[object]] = [
    ["sold", "size", "garden", "price"],
    [datetime.date(2024, 1, 2), 1.234, True, 310],
    [datetime.date(2024, 1, 3), 2.5, False, "#N/A"],
    [datetime.date(2024, 1, 4), "3.5", False, 215],
    [datetime.date(2024, 1, 5), 4.125, True, 400],
    ["Total", 11.359, None, 925],
]
for number, row in enumerate(ROWS, start=3):
    for column, value in enumerate(row, start=2):
        sales.cell(number, column, value)
book.create_sheet("Empty")
matrix = book.create_sheet("Matrix")
for values in A.tolist():
    matrix.append(values)
book.save(FOLDER / "book.xlsx")

book.remove(sales)
book["Empty"]["A1"] = "These are notes on the next sheet."
book.save(FOLDER / "annotated.xlsx")
