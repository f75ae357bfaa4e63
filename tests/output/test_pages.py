"""What the terminal says, and how its tables are laid out."""

import pytest

import qfwalk
from qfwalk.output.pages.sections import Table, is_numeric
from tests.reference import ROOT


def said(cli, arguments):
    status, text, error = cli(arguments)
    assert status == 0, error
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ("--start 0", "From the start, a random walk takes 9 steps on average"),  # k(n − k)
        ("", "From π, a random walk takes 5.83 steps on average"),  # (n² − 1)/6
    ],
)
def test_inspect_begins_with_the_time_to_a_marked_node(cli, options, sentence):
    assert sentence in cli.json(f"inspect cycle:6 --marked 3 {options}")["summary"]


def test_compare_begins_with_the_cheapest_of_each_kind(cli):
    arguments = "compare cycle:11 --marked 3"
    data = cli.json(arguments)
    costs = {method["method"]: method["cost"] for method in data["methods"]}
    assert said(cli, arguments).startswith(data["summary"])
    assert "checking every node, costs 11." in data["summary"]
    assert f"quantum walk, mnrs, costs {costs['mnrs']:g}." in data["summary"]


def test_a_chance_over_several_circuits_is_not_called_a_share_of_shots():
    def summary(amplify):
        job = qfwalk.qff("cycle:8", start=0, steps=30, amplify=amplify)
        return job.run(engine="sparse").summary

    assert "of shots" in summary("known")
    assert "of passes over the 3 circuits" in summary("unknown")


def test_the_notes_of_a_run_do_not_stay_with_the_job():
    job = qfwalk.distinctness([3, 1, 4, 1, 5, 9])
    before = job.estimate().notes
    first, second = job.run(engine="sparse"), job.run(engine="sparse")
    assert any("ran no gates" in note for note in first.notes) and "gates" not in first.summary
    assert second.notes == first.notes and job.estimate().notes == before


def test_the_headline_says_which_walk_it_is(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    pagerank = said(cli, "run pagerank cycle:5 --steps 2 --engine sparse")
    assert "damped by 0.85" in pagerank and "simple walk" not in pagerank
    assert "(a walk on 70 nodes" in said(cli, "run distinctness configs/values.txt")  # 8 choose 4


def test_an_interval_is_written_from_end_to_end(cli):
    arguments = "run walk cycle:8 --start 0 --steps 1 --engine sparse --shots 100 --seed 1"
    low, high = cli.json(arguments)["error_bars"]["1"]
    assert f"{low:.3g} to {high:.3g}" in said(cli, arguments)


def test_a_comparison_says_that_linear_algebra_is_charged_less_than_it_takes():
    remarks = qfwalk.qff("cycle:64", start=0, steps=10_000).estimate().advantage.remarks
    assert "at most 128 steps, one for each arc" in " ".join(remarks)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([1, 2.5, None], True),
        (["1,020", "2.99e7"], True),
        ([40, "never"], True),
        (["yes", "no"], False),
        (["0.1 to 0.3", 4], False),
    ],
)
def test_numbers_are_aligned_right_even_as_text(cells, expected):
    table = Table("", ["node", "value"], [["7", cell] for cell in cells])
    assert is_numeric(table, 1) == expected
    assert not is_numeric(table, 0)
