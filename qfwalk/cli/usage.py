"""The parts of the help that are no flags: commands, algorithms and examples."""

import textwrap

from qfwalk.algorithms import GROUPS, in_group
from qfwalk.algorithms.base import Algorithm
from qfwalk.chains.catalogue import FAMILIES
from qfwalk.jobs.commands import COMMANDS
from qfwalk.readers.ising import SPIN_PREFIXES

USAGES = {
    "inspect": ("CHAIN", "say what a chain is"),
    "run": ("ALGORITHM CHAIN", "simulate, or run on a device"),
    "collect": ("TICKET.json", "finish a run on a device"),
    "compile": ("ALGORITHM CHAIN -o FILE", "write OpenQASM"),
    "estimate": ("ALGORITHM CHAIN", "count resources, simulate nothing"),
    "compare": ("CHAIN --marked A,B", "price every search method"),
    "sweep": ("CONFIG.toml -o FILE.csv", "run a grid of parameters"),
}
_EXAMPLES = {
    "inspect": ["karate", "karate --start 0 --marked 16"],
    "run": ["walk cycle:64 --start 0 --steps 20", "search karate --marked 16 --parameters blind"],
    "compile": ["walk cycle:8 --start 0 --steps 3 -o walk.qasm"],
    "estimate": ["search torus:4096x4096 --marked-count 1 --method auto"],
    "compare": ["cycle:101 --marked 9 --check-cost 100"],
    "collect": ["ticket.json", "ticket.json --no-wait"],
    "sweep": ["configs/sweep.toml -o steps.csv"],
}
_WIDTH = 79


def wrapped(text: str, first: str, hanging: int) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=" " * hanging)


def algorithm_list() -> str:
    lines = []
    for group, purpose in GROUPS.items():
        lines.append(f"  {purpose}")
        for model in in_group(group):
            about = " ".join(str(model.__doc__).partition("\n\n")[0].split())
            lines.append(wrapped(about, f"    {model.name:13}", 17))
    return "\n".join(lines)


def examples(command: str, algorithm: type[Algorithm] | None) -> str:
    lines = _EXAMPLES[command]
    if algorithm:
        lines = [f"{algorithm.name} {algorithm.example}" + " -o circuit" * (command == "compile")]
    return "examples:\n" + "\n".join(f"  qfwalk {command} {line}" for line in lines)


def overview() -> str:
    commands = "\n".join(f"  {name:9} {form:24} {what}" for name, (form, what) in USAGES.items())
    usages = [entry.usage for entry in FAMILIES.values()]
    families = ", ".join([*usages, *(f"{prefix}FILE" for prefix in SPIN_PREFIXES)])
    first_steps = (f"  qfwalk {name} {_EXAMPLES[name][0]}" for name in ("inspect", *COMMANDS))
    return "\n\n".join(
        [
            "qfwalk: a compiler and gate-level simulator for quantum walks",
            f"Commands (a CONFIG.toml may stand for ALGORITHM CHAIN):\n{commands}",
            f"Algorithms:\n{algorithm_list()}",
            wrapped(f"CHAIN is a graph or matrix file, or one of: {families}.", "", 0),
            "\n".join(["Examples:", *first_steps, "  qfwalk run search --help"]),
        ]
    )
