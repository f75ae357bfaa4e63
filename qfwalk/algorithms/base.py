"""What every algorithm is: its options, what it knows about itself, and its record of a plan."""

import random
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeVar, cast, get_args

from pydantic import Field, field_validator

from qfwalk.algorithms.answers import Answer, MeasuredAnswer
from qfwalk.algorithms.axes import Axis
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.choose import EncodingName, cheapest_walk
from qfwalk.chains.chain import Chain
from qfwalk.chains.transitions import WalkKind
from qfwalk.readers.loading import load
from qfwalk.support.options import Options, Whole, validated

T = TypeVar("T")
W = TypeVar("W", bound=Walk)
Origin = Literal["given", "default", "computed", "paper", "assumed"]
Reading = Mapping[str, object]
"""The options of `load` that the user gave."""
WholeEncoding = Literal["unary", "fourier"]
"""These lay out a whole walk at once, and have no V and S for other algorithms to build on."""
WHOLE_ENCODINGS = get_args(WholeEncoding)
PROMISES = ("gap", "marked_fraction", "hitting_time")
DEFAULT_DELTA = 0.05


class Algorithm(Options):
    """The options that all algorithms share, and what each must know about itself."""

    name: ClassVar[str]
    example: ClassVar[str]
    argument: ClassVar[str] = "CHAIN"
    """What its input is called in a usage line."""
    answer: ClassVar[type[Answer]] = MeasuredAnswer
    """What its driver returns."""
    measure: ClassVar[Literal["steps", "queries"]] = "steps"
    """What is compared with the rivals: walk steps, or reads of the input."""
    default_walk: ClassVar[WalkKind] = "simple"
    promises: ClassVar[tuple[str, ...]] = ()
    encodings: ClassVar[tuple[str, ...]] = ("swap", "index")
    """Those among which --optimize may choose."""

    encoding: EncodingName | WholeEncoding = "auto"
    """What the coin register holds: the neighbour (swap), its edge's index, or the cheaper. walk
    and coined also take unary, a qubit for each arc, and on rings fourier."""
    optimize: bool = False
    """Keep only the measured outcome, and make the circuit as small as that allows."""
    target: Literal["cx", "toffoli"] = "cx"
    """The cost to minimise."""
    parameters: Literal["tuned", "paper", "blind"] = "tuned"
    """Fit parameters to this instance, take the paper's constants, or fit them to the chain and
    the promises alone, never to the answer."""
    gap: float | None = Field(default=None, gt=0, le=2)
    """A promised lower bound on the spectral gap; of a bipartite chain, on 1 − λ₂."""
    marked_fraction: float | None = Field(default=None, ge=1e-300, le=1)
    """A promised lower bound on π(M), unless M is empty."""
    hitting_time: float | None = Field(default=None, gt=0, le=1e300)
    """A promised upper bound on the hitting time."""
    error_budget: float | None = Field(default=None, ge=1e-12, lt=1)
    """The error to split evenly over truncation, table precision and rotation synthesis."""
    max_qubits: Whole | None = Field(default=None, ge=1)
    """The most qubits that a circuit may have. It then takes more gates, if it must."""
    phase_gradient: bool = True
    """Let the toffoli target rotate by additions into a register, where that saves T gates."""
    seed: Whole | None = Field(default=None, ge=0)
    """Makes a run repeatable."""

    @field_validator("encoding")
    @classmethod
    def _has_encoding(cls, name: str) -> str:
        if name in WHOLE_ENCODINGS and name not in cls.encodings:
            raise ValueError("only walk and coined have that encoding, so use auto")
        return name

    def instance(self, source: Any, reading: Reading) -> Any:
        """What the algorithm works on. That is a chain, unless it has an input of its own."""
        chain = load(source, **reading)
        open_choice = chain.is_graph and chain.requested_walk is None
        return chain.with_walk(self.default_walk) if open_choice else chain

    def name_of(self, instance: Any, source: Any) -> str:
        """What the output calls the instance that was made from this source."""
        return str(instance.name)

    def source_of(self, instance: Any) -> Any:
        """What `instance` takes to make an input of its own again; None if the options suffice."""
        return instance

    def plan(self, setting: "Setting") -> Plan:
        raise NotImplementedError

    def rivals(self, setting: "Setting", plan: Plan) -> list[Rival]:
        """The classical methods for this instance, the obvious ones included."""
        return []

    def remarks(self, setting: "Setting", plan: Plan) -> list[str]:
        """What a referee must know about the comparison, whichever rival is the cheapest."""
        return []

    def axis(self, setting: "Setting") -> Axis | None:
        """How to make the problem larger, for the scaling plot."""
        return None

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        """For `inspect`: each form of the algorithm, and why it cannot take this chain, or None."""
        return {cls.name: None}

    def shorter_runs(self) -> list[Self]:
        """For the picture of success against steps, if the circuit has no rounds to vary."""
        return []

    def blinded(self) -> Self:
        """The form that enters a comparison, if this one uses the answer."""
        return self.changed(parameters="blind")

    def changed(self, **changes: object) -> Self:
        return validated(type(self), self.stated | changes)

    @property
    def tuned(self) -> bool:
        """Whether we choose the constants, which we do for a blind run too."""
        return self.parameters != "paper"

    @property
    def blind(self) -> bool:
        return self.parameters == "blind"

    @property
    def allowed_failure(self) -> float:
        return float(getattr(self, "delta", DEFAULT_DELTA))


class Shape(NamedTuple):
    """The size of the graph that an algorithm makes for itself; None if too large to print."""

    nodes: int | None
    arcs: int | None


class Setting:
    """What a plan is made from, and the record of how its parameters came about."""

    def __init__(
        self,
        algorithm: Algorithm,
        instance: Any,
        precision: Precision | None = None,
        built: dict[object, Walk] | None = None,
    ) -> None:
        self.algorithm, self.instance = algorithm, instance
        self.precision = precision or Precision(algorithm.target)
        self.built = {} if built is None else built
        """Walks that plans of the same job share, so that each table is synthesised once."""
        self.parameters: dict[str, tuple[Any, Origin]] = {}
        self.notes: list[str] = []
        self.walks: list[Walk] = []
        self.marked: Sequence[int] = ()
        """The marked nodes of the chain where they are listed, for a picture to ring."""
        self.truncation: float | None = None
        self.shape: Shape | None = None
        self.opaque: str | None = None
        """Why the circuits can be counted but not run or written, if that is so."""
        self._draws: random.Random | None = None

    @property
    def chain(self) -> Chain:
        assert isinstance(self.instance, Chain)
        return self.instance

    @property
    def is_random(self) -> bool:
        return self._draws is not None

    @property
    def draws(self) -> random.Random:
        """For choices that shape the circuits. With no seed they are those of seed 0."""
        return self._draws or self.fresh_draws()

    def fresh_draws(self) -> random.Random:
        """The same choices again, from the first."""
        self._draws = random.Random(self.algorithm.seed or 0)
        return self._draws

    def walk(self, chain: Chain | None = None, *, relabel: bool = True) -> Walk:
        encoding, chain = cast(EncodingName, self.algorithm.encoding), chain or self.chain
        key = (chain, encoding, self.precision, relabel)
        if key not in self.built:
            self.built[key] = cheapest_walk(chain, encoding, self.precision, relabel)
        walk = self.built[key]
        own = isinstance(self.instance, Chain) and chain.source is self.instance.source
        if own and (structure := walk.nodes.structure):
            self.record("structure", structure, "computed")
            if walk.nodes.uses_structure:
                self.note(f"Structure found in the chain: {structure}.")
        return self.use(walk)

    def use(self, walk: W) -> W:
        """Put a walk on record, with the choices that were made for it."""
        self.walks.append(walk)
        for name, value in walk.nodes.choices.items():
            self.record(name, value, "computed")
        if self.algorithm.encoding == "auto":
            self.record("encoding", walk.encoding, "computed")
        return walk

    def record(self, name: str, value: T, origin: Origin | None = None) -> T:
        """With no origin, the value follows from `--parameters`."""
        self.parameters[name] = (value, origin or ("computed" if self.algorithm.tuned else "paper"))
        return value

    def value(self, name: str) -> Any:
        """A parameter that planning recorded, or else the option of that name."""
        return (
            self.parameters[name][0] if name in self.parameters else getattr(self.algorithm, name)
        )

    @property
    def origins(self) -> dict[str, Origin]:
        return {name: origin for name, (_, origin) in self.parameters.items()}

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def allowed_error(self, epsilon: float) -> float:
        """ε, or truncation's third of the error budget if that is less."""
        self.truncation = min(epsilon, (self.algorithm.error_budget or 3) / 3)
        return self.truncation
