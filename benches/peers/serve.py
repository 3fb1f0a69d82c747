"""Solves problems for `cargo xtask` with rival solvers, one at a time, until input ends.

A request is a line of JSON followed by the matrix (column by column) and the response, as
little-endian doubles. The answer is a line of JSON.
"""

import importlib
import json
import os
import sys
from typing import Any

import numpy as np
from problem import Answer, Problem


def read_problem(request: dict[str, Any]) -> Problem:
    rows, cols = request.pop("rows"), request.pop("cols")
    values = np.frombuffer(bytearray(sys.stdin.buffer.read(8 * rows * (cols + 1))), dtype="<f8")
    columns = values.reshape((rows, cols + 1), order="F")
    if request["upper"] is None:
        request.update(lower=-np.inf, upper=np.inf)
    return Problem(columns[:, :cols], columns[:, cols], **request)


def solve(peer: str, problem: Problem) -> Answer:
    try:
        module = importlib.import_module(f"run_{peer}")
    except ImportError as error:
        return Answer("not_run", note=f"not installed: {error}")
    try:
        answer: Answer = module.solve(problem)
    except Exception as error:  # noqa: BLE001 - one solver's fault must not end a long run
        return Answer("failed", note=f"{type(error).__name__}: {error}")
    return answer


def main() -> None:
    # Solvers print from C, so the answers get a descriptor of their own.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while line := sys.stdin.buffer.readline():
        request = json.loads(line)
        peer = request.pop("peer")
        problem = read_problem(request)
        answer = solve(peer, problem)
        reply = {
            "status": answer.status,
            "seconds": answer.seconds,
            "nodes": answer.nodes,
            "objective": None if answer.support is None else problem.objective(answer.support),
            "note": answer.note,
        }
        print(json.dumps(reply), file=answers, flush=True)


if __name__ == "__main__":
    main()
