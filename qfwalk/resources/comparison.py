"""`compare`: every search method beside the classical ones, at given prices for the queries."""

from dataclasses import replace
from typing import Any, Literal

from pydantic import Field

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Delta
from qfwalk.algorithms.search.choosing import METHODS
from qfwalk.algorithms.search.instance import Instance
from qfwalk.algorithms.search.rivals import amplification_calls, classical_searches
from qfwalk.algorithms.search.search import Search
from qfwalk.chains.chain import Chain
from qfwalk.chains.facts import Header, facts_of
from qfwalk.resources import counts
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Data
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Options, Whole, validated
from qfwalk.support.progress import tracked
from qfwalk.support.wording import about

_MOST_POWERS = 10
_CLASSICAL = "classical, "
_NO_WALK = "amplitude amplification, no walk"
_DETECT = "detect (finds no node)"


class CompareOptions(Options):
    """Price every search method, and the classical searches, from their counted queries."""

    marked: Any
    """The marked nodes, as A,B."""
    setup_cost: float = Field(default=1, ge=0)
    """The price of one Setup."""
    update_cost: float = Field(default=1, ge=0)
    """The price of one Update; a quantum walk step makes two."""
    check_cost: float = Field(default=1, ge=0)
    """The price of one Check."""
    parameters: Literal["tuned", "blind"] = "tuned"
    """Fit each method to the marked set, or to the chain and the promises alone."""
    marked_count: Whole | None = None
    """A promise that exactly this many nodes are marked."""
    gap: float | None = None
    """A promised lower bound on the spectral gap."""
    marked_fraction: float | None = None
    """A promised lower bound on π(M)."""
    hitting_time: float | None = None
    """A promised upper bound on the hitting time."""
    delta: Delta = 0.01


def _powers(gap: float) -> list[int]:
    """Odd, so that no eigenvalue −1 is folded, and up to where the chain mixes between checks."""
    reach = max(2 / gap, 3)
    return sorted({int(reach ** (k / _MOST_POWERS)) | 1 for k in range(_MOST_POWERS + 1)})


class Prices(Data):
    setup: float
    """Of one preparation of the start."""
    update: float
    """Of one move; a quantum walk step makes two."""
    check: float
    """Of one test of whether a node is marked."""


class Priced(Data):
    method: str
    """Its name."""
    setup: int
    """Setups of the whole procedure, at most."""
    update: int
    """Its Updates."""
    check: int
    """Its Checks."""
    cost: float
    """Their sum at the prices."""
    power: int | None = None
    """Of unified."""


class Comparison(Header):
    summary: str
    """The answer in words."""
    prices: Prices
    """As they were given."""
    methods: list[Priced]
    """From the cheapest up."""
    best_power: int | None
    """The cheapest --power of unified."""
    powers: list[Priced]
    """Each power that was tried."""
    uses_answer: bool
    """Whether the quantum methods were fitted to the marked set."""
    notes: list[str]
    """What was left out, and how to read the result."""


def _in_words(methods: list[Priced]) -> str:
    """The cheapest that finds a node, of each kind, from the cheapest kind up."""
    sentences: dict[str, str] = {}
    for row in methods:
        name = row.method.removeprefix(_CLASSICAL)
        kind = "quantum walk" if name == row.method else "classical search"
        if name == _NO_WALK:
            sentences[name] = f"Amplitude amplification with no walk costs {about(row.cost)}."
        elif name != _DETECT:
            sentences.setdefault(kind, f"The cheapest {kind}, {name}, costs {about(row.cost)}.")
    return " ".join(sentences.values())


def priced_methods(chain: Chain, options: CompareOptions) -> Comparison:
    shared = {key: value for key, value in options if not key.endswith("_cost")}
    prices = Prices(setup=options.setup_cost, update=options.update_cost, check=options.check_cost)

    def priced(method: str, setup: int, update: int, check: int) -> Priced:
        cost = prices.setup * setup + prices.update * update + prices.check * check
        return Priced(method=method, setup=setup, update=update, check=check, cost=cost)

    def quantum(title: str, search: Search) -> Priced:
        circuits = Planned(search, chain, chain.name).plan.circuits
        # Each circuit's measured node is confirmed by one more Check.
        queries = counts.of_procedure(circuits, circuits.total()).queries
        return priced(title, queries.setup, queries.update, queries.check)

    base = validated(Search, shared)
    instance = Instance(base, Setting(base, chain))
    # A classical search that knew the answer would not search, so it gets only the promises.
    blind = Instance(base.blinded(), Setting(base.blinded(), chain))
    rows = [
        priced(
            _CLASSICAL + (rival.in_paper or rival.name), rival.setups, rival.updates, rival.checks
        )
        for rival in classical_searches(blind)
    ]
    notes, trials = [], [(name, None) for name in METHODS if name != "unified"]
    if instance.marked:
        notes.append(
            "The quantum methods are fitted with the answer in view, and the classical ones are "
            "not. Use --parameters blind or a promise for a fair comparison."
        )
    if calls := amplification_calls(instance):
        rows.append(priced(_NO_WALK, calls.setups, 0, calls.checks))
    powers = _powers(instance.gaps.upper) if chain.reversible else [1]
    unified = []
    for name, power in tracked([*trials, *(("unified", t) for t in powers)], "Counting"):
        title = _DETECT if name == "detect" else name
        try:
            row = quantum(title, base.changed(method=name, power=power))
        except QfwalkError as error:
            notes.append(f"{name} is left out: {str(error).split('. ')[0]}.")
            continue
        if power is None:
            rows.append(row)
        else:
            unified.append(replace(row, method=f"unified, t = {power}", power=power))
    best = min(unified, key=lambda row: row.cost, default=None)
    methods = sorted([*rows, best] if best else rows, key=lambda row: row.cost)
    return Comparison(
        summary=_in_words(methods),
        chain=facts_of(chain),
        prices=prices,
        methods=methods,
        best_power=best.power if best else None,
        powers=unified,
        uses_answer=instance.marked is not None,
        notes=notes,
    )
