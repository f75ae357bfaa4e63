"""One module an algorithm. To add one, subclass `Algorithm` and list it here."""

from qfwalk.algorithms.base import Algorithm
from qfwalk.algorithms.clustering import Classify, Clusters
from qfwalk.algorithms.distance import Distance
from qfwalk.algorithms.distinctness import Distinctness
from qfwalk.algorithms.evolve import Evolve
from qfwalk.algorithms.expansion import Expansion
from qfwalk.algorithms.mixing import Mixing
from qfwalk.algorithms.norm import Norm
from qfwalk.algorithms.qff import Qff
from qfwalk.algorithms.search import Search
from qfwalk.algorithms.stationary import Stationary
from qfwalk.algorithms.walk import Walk

_ALL: list[type[Algorithm]] = [
    Walk,
    Qff,
    Search,
    Distinctness,
    Norm,
    Distance,
    Expansion,
    Classify,
    Clusters,
    Evolve,
    Stationary,
    Mixing,
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}
