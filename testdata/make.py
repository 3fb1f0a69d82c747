"""Writes the example files in this folder. Needs NumPy and scikit-learn."""

from pathlib import Path

import numpy as np
from sklearn.datasets import load_diabetes

FOLDER = Path(__file__).parent


def diabetes() -> None:
    data = load_diabetes(scaled=False)
    table = np.column_stack([data.data, data.target])
    header = ",".join([*data.feature_names, "progression"])
    np.savetxt(FOLDER / "diabetes.csv", table, "%.10g", ",", header=header, comments="")


def clinic() -> None:
    """Relapse follows age, dose and site; visits follow age and smoking."""
    random = np.random.default_rng(3)
    age, weight = random.integers(20, 85, 405), random.integers(50, 110, 405)
    dose, years = random.uniform(0, 5, 405).round(1), random.uniform(0.5, 6, 405)
    site = random.choice(["east", "north", "south", "west"], 405)
    smoker = random.choice(["no", "yes"], 405, p=[0.7, 0.3])
    odds = 0.04 * (age - 50) - 0.6 * (dose - 2) + 1.3 * (site == "north") - 0.7 * (site == "west")
    relapse = np.where(random.logistic(size=405) < odds, "yes", "no")
    visits = random.poisson(years * np.exp(0.015 * (age - 50) + 0.5 * (smoker == "yes")))
    columns = [age, weight, dose, site, smoker, np.log(years).round(3), relapse, visits]
    names = ["age", "weight", "dose", "site", "smoker", "log_years", "relapse", "visits"]
    table = np.column_stack(columns)
    for name, part in [("clinic.csv", table[:400]), ("clinic-new.csv", table[400:, :6])]:
        header = ",".join(names[: part.shape[1]])
        np.savetxt(FOLDER / name, part, "%s", ",", header=header, comments="")


def mixture() -> None:
    """Twenty overlapping peaks, and mixtures of three of them."""
    random = np.random.default_rng(1)
    centres = np.linspace(2, 37, 20)
    peaks = np.exp(-0.5 * ((np.arange(40)[:, None] - centres) / 2) ** 2).round(4)
    header = ",".join(f"peak{index}" for index in range(20))
    np.savetxt(FOLDER / "matrix.csv", peaks, "%g", ",", header=header, comments="")

    def mix(support: list[int]) -> np.ndarray:
        return np.asarray(peaks[:, support] @ [2.0, 1.0, 1.5] + 0.02 * random.normal(size=40))

    np.savetxt(FOLDER / "response.csv", mix([4, 6, 15]), "%.4f")
    several = np.column_stack([mix(support) for support in ([1, 9, 10], [3, 12, 18], [7, 8, 14])])
    np.savetxt(FOLDER / "responses.csv", several, "%.4f", ",", header="a,b,c", comments="")


def trace() -> None:
    """Twelve spikes under a pulse of 21 samples."""
    random = np.random.default_rng(2)
    time = np.arange(-10, 11)
    kernel = (np.cos(0.2 * np.pi * time) * np.exp(-0.035 * time**2)).round(4)
    spikes = np.zeros(400)
    positions = [22, 57, 63, 110, 148, 181, 190, 236, 270, 311, 342, 377]
    spikes[positions] = random.uniform(1, 2, 12) * random.choice([-1, 1], 12)
    signal = np.convolve(spikes, kernel, "same") + 0.1 * random.normal(size=400)
    np.savetxt(FOLDER / "kernel.txt", kernel, "%.4f")
    np.savetxt(FOLDER / "signal.txt", signal, "%.4f")


if __name__ == "__main__":
    diabetes()
    clinic()
    mixture()
    trace()
