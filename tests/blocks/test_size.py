import networkx as nx
import pytest
from hypothesis import given

import qfwalk
from tests.reference import chains


def one_more_step(chain, gate="cx", **options):
    jobs = (qfwalk.walk(chain, start=chain.labels[0], steps=k, **options) for k in (1, 2))
    first, second = (job.resources().gates.get(gate, 0) for job in jobs)
    return second - first


@pytest.mark.parametrize(
    ("source", "most"),
    [
        ("karate", 950),
        (nx.les_miserables_graph(), 3000),
        ("regular:256,3,1", 9500),
        ("regular:256,3,2", 9500),
        ("regular:1024,3,3", 45000),
        ("cycle:1024", 110),
        ("hypercube:4", 18),
    ],
    ids=str,
)
def test_cx_for_a_step(source, most):
    assert one_more_step(qfwalk.load(source, unweighted=True)) <= most


@given(chains(most=20, symmetric=False, connected=False))
def test_no_chain_costs_more_than_the_multiplexed_baseline(chain):
    bits = (chain.nodes - 1).bit_length()
    assert one_more_step(chain) <= 2 * 2**bits * (2**bits - 1) + 3 * bits


@pytest.mark.parametrize("name", ["karate", "regular:64,3,1", "regular:64,6,1", "complete:9"])
def test_auto_takes_the_cheaper_encoding(name):
    costs = {e: one_more_step(qfwalk.load(name), encoding=e) for e in ("auto", "swap", "index")}
    assert costs["auto"] <= min(costs.values())


@pytest.mark.parametrize("name", ["karate", "regular:64,3,1", "gnp:40,0.7,1", "barbell:20"])
def test_auto_takes_the_cheaper_encoding_for_toffolis(name):
    def cost(encoding):
        job = qfwalk.walk(name, start=0, steps=4, encoding=encoding, target="toffoli")
        return job.estimate().logical.t

    assert cost("auto") <= 1.02 * min(cost("swap"), cost("index"))


def test_toffolis_for_a_step():
    assert one_more_step(qfwalk.load("regular:1024,3,1"), "ccx", target="toffoli") <= 1500


@pytest.mark.parametrize("name", ["cycle:{}", "path:{}", "complete:{}", "torus:{0}x{0}"])
def test_arithmetic_walks_grow_with_the_bits(name):
    small, large = (one_more_step(qfwalk.load(name.format(10**k + 1))) for k in (6, 12))
    assert large < 2.5 * small
