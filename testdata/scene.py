"""Simulates a spectral library and a scene, as ENVI files in the current folder. Needs NumPy."""

import sys
from pathlib import Path

import numpy as np

SIDE = int(sys.argv[1]) if len(sys.argv) > 1 else 120
NAMES = ["grass", "water", "sand", "clay", "rock", "roof"] + [f"mineral {n}" for n in range(1, 15)]
NO_DATA, SCALE = -9999, 10_000
random = np.random.default_rng(1)
wavelengths = np.linspace(400, 2500, 100)
is_good = (abs(wavelengths - 1400) > 50) & (abs(wavelengths - 1900) > 70)


def spectrum() -> np.ndarray:
    """A slope with a few absorption features."""
    centres, widths = random.uniform(400, 2500, 6), random.uniform(40, 250, 6)
    dips = np.exp(-0.5 * ((wavelengths[:, None] - centres) / widths) ** 2)
    first, last = random.uniform(0.3, 0.9, 2)
    slope = np.linspace(first, last, len(wavelengths))
    return np.asarray(slope * np.prod(1 - random.uniform(0.2, 0.6, 6) * dips, axis=1))


def abundances(down: float, across: np.ndarray) -> np.ndarray:
    """One line of the scene: a lake and its beach, a river, hills, fields and a village."""
    lake = np.hypot(across - 0.3, 1.3 * (down - 0.68)) + 0.02 * np.sin(14 * across + 9 * down)
    river = abs(across - 0.32 - 0.07 * np.sin(11 * down)) + max(0.0, down - 0.6)
    hills = across - down + 0.08 * np.sin(17 * down) * np.cos(13 * across)
    is_field = (across > 0.58) & (down > 0.6) & (np.sin(45 * down) > 0)
    is_roof = (np.hypot(across - 0.13, down - 0.22) < 0.12) & (np.sin(90 * across) > 0)
    water = np.maximum(np.clip((0.19 - lake) / 0.04, 0, 1), np.clip(1.5 - river / 0.015, 0, 1))
    sand = (1 - water) * np.clip((0.29 - lake) / 0.08, 0, 1)
    rock = (1 - water) * np.clip((hills - 0.25) / 0.4, 0, 1)
    clay, roof = 0.7 * is_field, 0.8 * is_roof * (np.sin(90 * down) > 0)
    grass = np.clip(1 - water - sand - rock - clay - roof, 0, 1)
    shares = np.array([grass, water, sand, clay, rock, roof])
    shares[shares < 0.1] = 0
    return np.asarray(shares / shares.sum(axis=0))


def header(name: str, fields: dict[str, object]) -> None:
    fields |= {"byte order": 0, "wavelength": listed(wavelengths.round(1))}
    lines = [f"{key} = {value}\n" for key, value in fields.items()]
    Path(f"{name}.hdr").write_text("ENVI\n" + "".join(lines))


def listed(values: np.ndarray | list[str]) -> str:
    return "{" + ", ".join(map(str, values)) + "}"


library = np.array([spectrum() for _ in NAMES])
library.astype("<f4").tofile("library.sli")
shape = {"samples": len(wavelengths), "lines": len(NAMES), "bands": 1, "data type": 4}
header("library", {"file type": "ENVI Spectral Library", **shape, "spectra names": listed(NAMES)})

with open("scene.img", "wb") as file:
    across = np.linspace(0, 1, SIDE)
    for down in across:
        line = library[:6].T @ abundances(down, across)
        line += random.normal(size=line.shape) * np.where(is_good, 0.004, 0.3)[:, None]
        line = np.where(across + down > 1.85, NO_DATA, np.rint(SCALE * line))
        line.astype("<i2").tofile(file)
shape = {"samples": SIDE, "lines": SIDE, "bands": len(wavelengths), "data type": 2}
calibration = {"reflectance scale factor": SCALE, "data ignore value": NO_DATA}
header("scene", {**shape, "interleave": "bil", **calibration, "bbl": listed(is_good.astype(int))})
