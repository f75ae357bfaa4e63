import html
import re
import shutil
import subprocess

import networkx as nx
import pytest

import qfwalk
from qfwalk.output.pages.latex import latex_page
from tests.jobs import SMALL, small_job

LABELS = ["<b>", "a_b%", "=1+1", "$x^{$", "\\end{document}|é語"]


@pytest.fixture
def job(tmp_path):
    nx.write_graphml(nx.cycle_graph(LABELS), tmp_path / "odd.graphml")
    return qfwalk.qff(tmp_path / "odd.graphml", start=LABELS, steps=30, target="toffoli")


def test_html_report_is_one_page_whose_config_reproduces_it(job, tmp_path):
    result = job.estimate(report=tmp_path / "r.html", physical=True)
    page = (tmp_path / "r.html").read_text()
    assert "<b>" not in page and "&lt;b&gt;" in page
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}
    for part in (
        "Where the cost goes",
        "Physical cost",
        "Assumptions",
        "computed",
        "No advantage here",
    ):
        assert part in page
    (tmp_path / "again.toml").write_text(html.unescape(re.search("<pre>(.*)</pre>", page, re.S)[1]))
    again = qfwalk.from_config(tmp_path / "again.toml").estimate()
    assert (again.resources, again.logical, again.physical) == (
        result.resources,
        result.logical,
        result.physical,
    )


def test_markdown_and_latex_keep_labels_as_text(job, tmp_path):
    job.estimate(report=tmp_path / "my_report.md")
    job.estimate(report=tmp_path / "my_report.tex")
    assert r"&lt;b&gt;, a\_b%, =1+1, \$x^{\$" in (tmp_path / "my_report.md").read_text()
    latex = (tmp_path / "my_report.tex").read_text()
    assert r"\textless{}b\textgreater{}, a\_b\%, =1+1" in latex
    assert latex.count(r"\end{document}") == 1 and (tmp_path / "my-report-scaling.png").exists()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles(job, tmp_path):
    job.estimate(report=tmp_path / "report.tex")
    (tmp_path / "result.tex").write_text(latex_page("π", job.run().sections()))
    for name in ("report", "result"):
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", name]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.parametrize(
    "name", ["walk", "mnrs", "mnrs-lazy", "norm", "expansion", "evolve", "stationary"]
)
def test_every_kind_of_job_has_a_scaling_plot(tmp_path, name):
    small_job(name).estimate(report=tmp_path / "r.md")
    assert "![Scaling]" in (tmp_path / "r.md").read_text()


def test_results_display_and_draw_labels_as_text(job, tmp_path):
    result = job.run(shots=100)
    for shown in (result, job, job.chain, job.resources(), qfwalk.inspect(job.chain)):
        assert "<b>," not in shown._repr_html_() and "><b><" not in shown._repr_html_()
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" in repr(result)
    result.plot(tmp_path / "d.svg")
    assert (tmp_path / "d.svg").read_text().startswith("<?xml")


@pytest.mark.parametrize("name", SMALL)
def test_every_job_draws_its_circuit(name):
    labels = [text.get_text() for text in small_job(name).plot().axes[0].texts]
    assert "Setup" in labels or name == "swap-test"
    assert any(label.startswith("node") for label in labels)


def test_success_against_steps_and_the_spectrum(cli, tmp_path):
    steps, chances = (
        qfwalk.search("complete:64", marked=1).plot(figure="success").axes[0].lines[0].get_data()
    )
    assert (steps[0], chances[0]) == (0, pytest.approx(1 / 64)) and max(chances) > 0.99 > chances[
        -1
    ]
    for arguments in ("inspect karate", "run qff cycle:9 --start 0 --steps 9 --figure success"):
        assert cli(arguments, "--plot", tmp_path / "p.png")[0] == 0
        assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
