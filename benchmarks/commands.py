"""Whole commands, start-up included. Graph files given as arguments are inspected too."""

import sys
import tempfile
from pathlib import Path

import networkx as nx
from timing import command, header, row

HUGE = "torus:1048576x1048576"
COMMANDS = [
    "--help",
    "run qff karate --start 0 --steps 100",
    "estimate qff karate --start 0 --steps 100",
    "estimate qff karate --start 0 --steps 1e12",
    f"estimate qff {HUGE} --start 0 --steps 1000000",
    f"estimate search {HUGE} --marked 5 --physical",
    "estimate qff ising:FOLDER/1000-spins --beta 1 --start 0 --steps 1e6 --target toffoli",
    "estimate distinctness --size 1048576",
    "run search torus:128x128 --marked 77 --seed 1",
    "run evolve torus:256x256 --start 0 --time 100",
    "run expansion regular:1024,4,1 --expansion 0.25 --seed 1",
    "run expansion cycle:1024 --expansion 0.25 --seed 1",
]

if __name__ == "__main__":
    header(["Command", "Seconds", "Peak MiB"])
    with tempfile.TemporaryDirectory() as folder:
        bonds = nx.random_regular_graph(4, 1000, 1).edges
        Path(folder, "1000-spins").write_text(
            "".join(f"{i} {j} {(-1) ** (i * j)}\n" for i, j in bonds)
        )
        for arguments in COMMANDS:
            row(
                f"`{arguments.replace('FOLDER/', '')}`",
                *command(arguments.replace("FOLDER", folder)),
            )
    for path in sys.argv[1:]:
        row(
            f"`inspect {Path(path).name} --largest-component`",
            *command(f"inspect {path} --largest-component"),
        )
