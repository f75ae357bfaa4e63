"""Routing for one walker among many qubits: bring each coin's qubits together, in any shape.

Three things make this cheaper than routing gate by gate. A coin runs on whatever tree its qubits
form. An exchange is a mix, of two CX and not three, and it merges with a mix on the same pair. And
two qubits that are still 0 are exchanged for nothing.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from qfwalk.blocks.coined.tosses import Toss
from qfwalk.synthesis.givens import Tree

Edge = tuple[int, int]
_WEIGHTS_AHEAD = (1.0, 0.6, 0.3)
"""How much a wire's next coins count, when an exchange is chosen."""
_WHIM = 0.25


class Region:
    """Connected qubits of a device, with the cost of a mix on each edge and of each readout."""

    def __init__(self, edges: Mapping[Edge, float], readouts: Mapping[int, float]) -> None:
        self.costs = {**edges, **{(b, a): cost for (a, b), cost in edges.items()}}
        self.readouts = readouts
        self.neighbours: dict[int, list[int]] = {}
        for first, second in sorted(self.costs):
            self.neighbours.setdefault(first, []).append(second)
        graph = csr_array((np.ones(len(self.costs)), tuple(zip(*self.costs, strict=True))))
        hops = csgraph.shortest_path(graph, unweighted=True)
        self.hops: list[list[int]] = np.minimum(hops, len(hops)).astype(int).tolist()
        self.gap = cache(self._gap)

    def _gap(self, places: frozenset[int]) -> int:
        """The qubits that a shortest spanning tree of these has to pass through."""
        first, *others = places
        nearest, total = {place: self.hops[first][place] for place in others}, 0
        while nearest:
            joined = min(nearest, key=nearest.__getitem__)
            total, hops = total + nearest.pop(joined) - 1, self.hops[joined]
            nearest = {place: min(old, hops[place]) for place, old in nearest.items()}
        return total

    def reached(self, root: int, within: Sequence[int]) -> list[Edge]:
        """A tree of those qubits that are connected to the root among themselves."""
        tree, order = [], [root]
        for place in order:
            for other in self.neighbours[place]:
                if other in within and other not in order:
                    order.append(other)
                    tree.append((place, other))
        return tree


class Move(NamedTuple):
    """A coin on a tree of its wires, or else an exchange of two qubits."""

    toss: int | None
    tree: Tree


@dataclass
class Route:
    start: list[int]
    """The qubit of each wire."""
    end: list[int]
    moves: list[Move] = field(default_factory=list)
    cost: float = 0.0


class Coins:
    """A circuit's tosses, on wires that are numbered as its qubits are."""

    def __init__(self, tosses: Sequence[Toss], wires: int) -> None:
        self.tosses, self.count = tosses, wires
        self.wires = [[qubit.offset for qubit in toss.qubits] for toss in tosses]
        self.pairs = cache(lambda toss, tree: [mix[:2] for mix in tosses[toss].mixes(tree)])


class Pass:
    """One greedy routing from a layout. A backward one serves only to find a better layout."""

    def __init__(
        self, coins: Coins, region: Region, layout: list[int], draws: random.Random, backward: bool
    ) -> None:
        self.coins, self.region, self.draws, self.backward = coins, region, draws, backward
        self.route = Route(layout, list(layout))
        self.places = self.route.end
        self.wire_at = {place: wire for wire, place in enumerate(layout)}
        order = range(len(coins.wires))
        self.ahead: list[list[int]] = [[] for _ in layout]
        """For each wire its coins, with the next one last."""
        for toss in order if backward else reversed(order):
            for wire in coins.wires[toss]:
                self.ahead[wire].append(toss)
        self.latest: dict[int, Edge] = {}
        pairs = zip(coins.tosses, coins.wires, strict=True)
        empty = {wire for toss, wires in pairs for wire in wires[toss.occupied :]}
        self.live = {wire for wire in range(coins.count) if backward or wire not in empty}

    def _gap(self, toss: int) -> int:
        return self.region.gap(frozenset([self.places[wire] for wire in self.coins.wires[toss]]))

    def _exchange(self, first: int, second: int) -> None:
        moved = [(self.wire_at.pop(a, None), b) for a, b in ((first, second), (second, first))]
        for wire, place in moved:
            if wire is not None:
                self.places[wire], self.wire_at[place] = place, wire

    def _is_free(self, first: int, second: int) -> bool:
        return self._follows_mix(first, second) or self._are_empty(first, second)

    def _follows_mix(self, first: int, second: int) -> bool:
        return first in self.latest and self.latest[first] is self.latest.get(second)

    def _are_empty(self, *places: int) -> bool:
        return self.live.isdisjoint(map(self.wire_at.get, places))

    def _pay(self, first: int, second: int) -> None:
        if not self._follows_mix(first, second):
            self.route.cost += self.region.costs[first, second]
            self.latest[first] = self.latest[second] = (first, second)

    def _swap(self, first: int, second: int) -> None:
        if not self._are_empty(first, second):
            self._pay(first, second)
        self.route.moves.append(Move(None, [(first, second)]))
        self._exchange(first, second)

    def _changes(self, first: int, second: int) -> tuple[float, dict[int, int]]:
        """What an exchange does to the gaps of the coming coins: in all, and to each."""
        weights: dict[int, float] = {}
        for wire in map(self.wire_at.get, (first, second)):
            if wire is not None:
                weights.update(zip(reversed(self.ahead[wire]), _WEIGHTS_AHEAD, strict=False))
        before = list(map(self._gap, weights))
        self._exchange(first, second)
        changes = {toss: self._gap(toss) - old for toss, old in zip(weights, before, strict=True)}
        self._exchange(first, second)
        return sum(weights[toss] * change for toss, change in changes.items()), changes

    def _edges_at(self, toss: int) -> Iterator[Edge]:
        for wire in self.coins.wires[toss]:
            place = self.places[wire]
            yield from ((place, other) for other in self.region.neighbours[place])

    def _take_free_gains(self, toss: int) -> None:
        for edge in list(self._edges_at(toss)):
            if self._is_free(*edge) and self._changes(*edge)[0] < -1e-9:
                self._swap(*edge)

    def _fetch_empty_qubits(self, toss: int) -> None:
        """A wire that is still 0 may as well be any other such qubit, however far away."""
        for wire in self.coins.wires[toss]:
            if wire not in self.live:
                near = [other for _, other in self._edges_at(toss) if self._are_empty(other)]
                pairs = [(self.places[wire], other) for other in near if other != self.places[wire]]
                change, pair = min(((self._changes(*p)[0], p) for p in pairs), default=(0, (0, 0)))
                if change < -1e-9:
                    self._swap(*pair)

    def _gather(self, toss: int) -> None:
        while self._gap(toss):
            options = []
            for edge in self._edges_at(toss):
                total, changes = self._changes(*edge)
                if changes[toss] < 0:
                    whim = _WHIM * self.draws.random()
                    options.append((total - self._is_free(*edge) + whim, edge))
            if not options:
                return self._pull_together(toss)
            self._swap(*min(options)[1])

    def _pull_together(self, toss: int) -> None:
        """Where no single exchange helps, the largest group stays and the others come to it."""
        region, wires = self.region, self.coins.wires[toss]
        own = [self.places[wire] for wire in wires]
        root = max(own, key=lambda place: len(region.reached(place, own)))
        while len(tree := region.reached(root, own)) < len(wires) - 1:
            group = [root, *(place for _, place in tree)]
            outside = (place for place in own if place not in group)
            _, place, goal = min((region.hops[a][b], a, b) for a in outside for b in group)
            self._swap(place, min(region.neighbours[place], key=region.hops[goal].__getitem__))
            own = [self.places[wire] for wire in wires]

    def _toss(self, toss: int) -> None:
        wires = self.coins.wires[toss]
        own = [self.places[wire] for wire in wires]
        tree = tuple((own.index(a), own.index(b)) for a, b in self.region.reached(own[0], own))
        for first, second in self.coins.pairs(toss, tree)[:: -1 if self.backward else 1]:
            self._pay(own[first], own[second])
        self.route.moves.append(Move(toss, tree))
        fresh = wires[self.coins.tosses[toss].occupied :]
        self.live = self.live.difference(fresh) if self.backward else self.live.union(fresh)
        for wire in wires:
            self.ahead[wire].pop()

    def _ready(self, wires: Sequence[int]) -> set[int]:
        next_ones = {self.ahead[wire][-1] for wire in wires if self.ahead[wire]}
        return {t for t in next_ones if all(self.ahead[w][-1] == t for w in self.coins.wires[t])}

    def run(self) -> Route:
        ready = self._ready(range(self.coins.count))
        while ready:
            toss = min(sorted(ready), key=lambda each: self._gap(each) + self.draws.random())
            self._take_free_gains(toss)
            self._fetch_empty_qubits(toss)
            self._gather(toss)
            self._toss(toss)
            self._take_free_gains(toss)
            ready = ready - {toss} | self._ready(self.coins.wires[toss])
        self.route.cost += sum(self.region.readouts[place] for place in self.places)
        return self.route


def _compact_layout(coins: Coins, region: Region, draws: random.Random) -> list[int]:
    """The qubits around a random one, filled in the order in which the wires are first used."""
    hops = region.hops[draws.choice(list(region.neighbours))]
    return sorted(region.neighbours, key=lambda place: hops[place] + draws.random())[: coins.count]


def best_route(coins: Coins, region: Region, seed: int, passes: int) -> Route:
    """Go forward and back, as SABRE does. The better half of the layouts go on, again and again."""
    draws = random.Random(seed)

    def improved(route: Route, rounds: int) -> Route:
        latest = route
        for _ in range(rounds):
            layout = Pass(coins, region, latest.end, draws, backward=True).run().end
            latest = Pass(coins, region, layout, draws, backward=False).run()
            route = min(latest, route, key=lambda each: each.cost)
            latest = latest if draws.random() < 0.5 else route
        return route

    count = max(passes // 24, 1)
    layouts = (_compact_layout(coins, region, draws) for _ in range(count))
    routes = [Pass(coins, region, layout, draws, backward=False).run() for layout in layouts]
    stages = count.bit_length()
    for _ in range(stages):
        routes = [improved(route, passes // (2 * stages * len(routes))) for route in routes]
        routes = sorted(routes, key=lambda route: route.cost)[: (len(routes) + 1) // 2]
    return routes[0]
