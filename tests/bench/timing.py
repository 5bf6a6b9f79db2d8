"""Times whole processes, and prints Markdown tables."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
FIXTURES = TESTS.parent / "fixtures"
OPENSCAD_SECONDS = int(os.environ.get("OPENSCAD_SECONDS", "20"))
TIMED_OUT = 124


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def best(runs: list[Run]) -> Run:
    return Run(min(run.seconds for run in runs), min(run.megabytes for run in runs), runs[0].output)


def measure(command: list[str | Path], rounds: int = 1, limit: int = 600) -> Run | None:
    """The least time and memory of a whole process, or None if it runs past the limit."""
    runs = []
    for _ in range(rounds):
        start = time.perf_counter()
        watched: list[str | Path] = [
            "timeout",
            str(limit),
            "/usr/bin/time",
            "--format=%M",
            *command,
        ]
        done = subprocess.run(watched, capture_output=True, text=True, check=False)
        if done.returncode == TIMED_OUT:
            return None
        if done.returncode != 0:
            sys.exit(f"{command} failed:\n{done.stderr}")
        runs.append(
            Run(time.perf_counter() - start, int(done.stderr.split()[-1]) / 1024, done.stdout)
        )
    return best(runs)


def finished(command: list[str | Path], rounds: int = 5) -> Run:
    return measure(command, rounds) or sys.exit(f"{command} did not finish")


def cell(run: Run | None) -> str:
    return f"{run.seconds:.3f} s, {run.megabytes:.0f} MB" if run else f"over {OPENSCAD_SECONDS} s"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def unwatched(command: list[str | Path]) -> Run:
    """The least time of ten, with no program round it: those would outweigh a small model."""
    runs = []
    for _ in range(10):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        runs.append(Run(time.perf_counter() - start, 0, done.stdout))
        if done.returncode != 0:
            sys.exit(f"{command} failed:\n{done.stderr}")
    return best(runs)
