"""Times l0solve beside CPLEX and Gurobi on one problem, which they get from `l0solve export`.

Usage: python benches/peers/race.py BINARY SECONDS OPTIONS..., with the options of `solve`.
Each has one thread, and is timed in processor seconds.
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from time import process_time

import cplex
import gurobipy
from cplex.exceptions import CplexSolverError, error_codes

# The peers' own default, where l0solve proves 1e-9.
GAP = 1e-4

# The seconds, the objective and the gap; None if the model is too large for the free licence.
Outcome = tuple[float, float, float] | None


def by_l0solve(binary: str, limit: float, options: list[str]) -> Outcome:
    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start, limits = spent(), ["--threads", "1", "--time-limit", str(limit), "--json"]
    found = json.loads(subprocess.check_output([binary, "solve", *options, *limits]))
    return spent() - start, found["objective"], found["gap"]


def by_cplex(path: str, limit: float) -> Outcome:
    with cplex.Cplex() as model:
        model.set_log_stream(None)
        model.set_results_stream(None)
        model.set_error_stream(None)
        model.read(path)
        model.parameters.threads.set(1)
        model.parameters.clocktype.set(model.parameters.clocktype.values.CPU)
        model.parameters.timelimit.set(limit)
        model.parameters.mip.tolerances.mipgap.set(GAP)
        model.parameters.mip.tolerances.absmipgap.set(0.0)
        start, found = process_time(), model.solution
        try:
            model.solve()
        except CplexSolverError as error:
            if error.args[2] == error_codes.CPXERR_RESTRICTED_VERSION:
                return None
            raise
        return process_time() - start, found.get_objective_value(), found.MIP.get_mip_relative_gap()


def by_gurobi(path: str, limit: float) -> Outcome:
    settings = {"OutputFlag": 0, "Threads": 1, "TimeLimit": limit, "MIPGap": GAP, "MIPGapAbs": 0}
    with gurobipy.Env(params=settings) as env, gurobipy.read(path, env) as model:
        start = process_time()
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                return None
            raise
        return process_time() - start, model.ObjVal, model.MIPGap


def main() -> None:
    binary, limit, options = sys.argv[1], float(sys.argv[2]), sys.argv[3:]
    outcomes = {"l0solve": by_l0solve(binary, limit, options)}
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "model.lp")
        subprocess.run([binary, "export", *options, "--output", path], check=True)
        outcomes |= {"CPLEX": by_cplex(path, limit), "Gurobi": by_gurobi(path, limit)}
    for name, outcome in outcomes.items():
        figures = "{:.3f} s, objective {:.9g}, gap {:.2%}".format(*outcome) if outcome else None
        print(f"{name}: {figures or 'too large for the free licence'}")


if __name__ == "__main__":
    main()
