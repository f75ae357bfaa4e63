"""Write the QASM files of this folder, and their index, from configs/."""

from pathlib import Path

import qfwalk

FOLDER = Path(__file__).parent
CONFIGS = ("walk", "hardware", "qff", "search", "evolve")


def files() -> dict[str, str]:
    made, rows = {}, []
    for name in CONFIGS:
        config = FOLDER.parent / "configs" / f"{name}.toml"
        job = qfwalk.from_config(config)
        cost, about = job.resources(), config.read_text("utf-8").splitlines()[0][2:].split(". ")[0]
        made |= {f"{name}.qasm": job.qasm(3), f"{name}.v2.qasm": job.qasm(2)}
        links = f"[3]({name}.qasm), [2]({name}.v2.qasm) | [{name}](../configs/{name}.toml)"
        rows.append(f"| {about.rstrip('.')} | {links} | {cost.qubits} | {cost.gates.cx:,} |\n")
    made["README.md"] = (
        "# Ready-made circuits\n\n"
        "`python circuits/regenerate.py` writes these files and this page. Each file's header "
        "gives its registers and its success rule.\n\n"
        "| Circuit | OpenQASM | Config | Qubits | CX |\n|---|---|---|--:|--:|\n" + "".join(rows)
    )
    return made


if __name__ == "__main__":
    for file, text in files().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
