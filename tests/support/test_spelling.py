import networkx as nx
import pytest

import qfwalk
from qfwalk.support.spelling import for_the_caller


@pytest.fixture
def messages_as_written():
    """Here they are read as a Python caller reads them."""


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("Use --engine sparse.", 'Use engine="sparse".'),
        ("Give it with --start-weight, or not.", "Give it with `start_weight`, or not."),
        ("--gap 1e-05 is a promise.", "gap=1e-05 is a promise."),
        ("--largest-component drops them.", "largest_component=True drops them."),
        ("Add --no-measure or -o FILE.", "Add measure=False or output=FILE."),
        ("Write --marked '' or --start 0,3.", "Write marked='' or start=\"0,3\"."),
        ("See `qfwalk run qff --help`.", "See help(qfwalk.qff)."),
        ("Run `qfwalk collect t.json --no-wait`.", None),
        ("Unknown node '--start' in a--steps, --frobnicate 3.", None),
    ],
)
def test_flags_become_keywords(flags, keywords):
    assert for_the_caller(flags) == (keywords or flags)


@pytest.mark.parametrize("name", ["value", "flow rate"])
def test_advice_with_a_name_of_the_user_is_python_too(name):
    graph = nx.Graph([(0, 1, {name: 2.0})])
    with pytest.warns(qfwalk.QfwalkWarning, match=f"Pass weight='{name}' to use them"):
        qfwalk.load(graph)


def test_python_names_keywords_and_the_command_line_names_flags(cli):
    with pytest.raises(qfwalk.QfwalkError, match=r"^`error_budget` cannot be 2") as caught:
        qfwalk.walk("karate", start=0, steps=1, error_budget=2)
    assert "--" not in str(caught.value)
    with pytest.warns(qfwalk.QfwalkWarning, match="no use for `hitting_time`"):
        qfwalk.walk("karate", start=0, steps=1, hitting_time=2)
    assert 'parameters="blind"' in repr(qfwalk.search("cycle:5", marked=1).estimate())
    assert "--error-budget cannot" in cli.error(
        "run walk karate --start 0 --steps 1 --error-budget 2"
    )
    assert "--parameters blind" in " ".join(cli("estimate search cycle:5 --marked 1")[1].split())
