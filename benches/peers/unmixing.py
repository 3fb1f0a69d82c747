"""Times `l0solve solve` on mixtures of a library's spectra, alone or beside CPLEX.

Each pixel mixes a few spectra in shares of at least 0.1 that sum to one, plus white noise. CPLEX
reads the model that `l0solve export` writes; its free edition takes up to 387 spectra of 224 bands.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
from problem import GAP, Floats

LEAST_SHARE = 0.1


def mixture(library: Floats, terms: int, decibels: float, seed: int) -> tuple[Floats, list[int]]:
    """A pixel, and the spectra in it."""
    random = np.random.default_rng(seed)
    support = np.sort(random.choice(library.shape[1], terms, replace=False))
    shares = LEAST_SHARE + (1 - terms * LEAST_SHARE) * random.dirichlet(np.ones(terms))
    clean = library[:, support] @ shares
    deviation = np.sqrt(np.mean(clean**2)) * 10 ** (-decibels / 20)
    return clean + deviation * random.normal(size=len(clean)), support.tolist()


def run_cplex(path: Path, limit: float) -> tuple[float, float | None]:
    """The seconds taken, and the objective if it is proven."""
    import cplex

    with cplex.Cplex() as model:
        model.set_log_stream(None)
        model.set_results_stream(None)
        model.read(str(path))
        model.parameters.threads.set(1)
        model.parameters.timelimit.set(limit)
        model.parameters.mip.tolerances.mipgap.set(GAP)
        model.parameters.mip.tolerances.absmipgap.set(0.0)
        start = perf_counter()
        model.solve()
        is_proven = model.solution.get_status() in (101, 102)
        return perf_counter() - start, model.solution.get_objective_value() if is_proven else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path, help="a .npy file with one spectrum a column")
    parser.add_argument("--command", type=Path, default=Path("target/release/l0solve"))
    parser.add_argument("--spectra", type=int, help="use only so many, drawn at random")
    parser.add_argument("--terms", type=int, default=6)
    parser.add_argument("--decibels", type=float, default=50)
    parser.add_argument("--pixels", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--min-magnitude", action="store_true", help="also state the least share")
    parser.add_argument("--cplex", action="store_true")
    options = parser.parse_args()

    library, limit = np.load(options.library).astype(float), options.time_limit
    if options.spectra:
        library = np.random.default_rng(0).permutation(library, axis=1)[:, : options.spectra]
    problem = ["--matrix", "A.npy", "--response", "y.npy", "--max-nonzeros", str(options.terms)]
    problem += ["--nonnegative", "--bound", "none", "--sum-to", "1"]
    problem += ["--min-magnitude", str(LEAST_SHARE)] if options.min_magnitude else []
    times, ratios, proven, recovered, cut = [], [], 0, 0, 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def run(*arguments: str) -> str:
            line = [options.command.resolve(), *arguments, *problem]
            return subprocess.run(
                line, cwd=folder, capture_output=True, text=True, check=True
            ).stdout

        np.save(folder / "A.npy", library)
        for seed in range(options.first_seed, options.first_seed + options.pixels):
            pixel, support = mixture(library, options.terms, options.decibels, seed)
            np.save(folder / "y.npy", pixel)
            ours = json.loads(run("solve", "--json", "--threads", "1", "--time-limit", str(limit)))
            times.append(ours["seconds"])
            proven += ours["status"] == "optimal"
            recovered += ours["support"] == support
            line = f"seed {seed}: {ours['status']}, {ours['nodes']} nodes, {ours['seconds']:.4f} s"
            if options.cplex:
                run("export", "--output", "model.lp")
                seconds, objective = run_cplex(folder / "model.lp", limit)
                ratios.append(seconds / ours["seconds"])
                cut += objective is None
                line += f"; CPLEX {seconds:.2f} s, objective {objective} to our {ours['objective']}"
            print(line, flush=True)
    print(f"{proven} of {len(times)} proven; {recovered} with the planted spectra")
    print(f"median {statistics.median(times):.4f} s, slowest {max(times):.3f} s")
    if ratios:
        print(f"CPLEX: {statistics.geometric_mean(ratios):.0f} times as long; {cut} cut short")


if __name__ == "__main__":
    main()
