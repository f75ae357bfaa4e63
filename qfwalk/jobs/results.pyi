# Written by tools/stubs.py. Change the declarations, and run that.
from typing import Any

from qfwalk.algorithms.base import Algorithm
from qfwalk.jobs.result import ByLabel, Record, Result

class Fields(dict[str, Any]): ...

class ChainFacts(Fields):
    name: str
    nodes: int | None
    arcs: int | None
    walk: str
    reading: str | None
    edges: int

class Queries(Fields):
    setup: int
    update: int  # type: ignore[assignment]
    check: int
    value: int

class CircuitCost(Fields):
    qubits: int
    walk_steps: int
    queries: Queries
    gates: Record[int]

class ProcedureCost(Fields):
    circuits: int
    walk_steps: int
    queries: Queries

class GraphQueries(Fields):
    steps: int
    graph_queries: int

class TesterComparison(Fields):
    quantum: GraphQueries
    classical: GraphQueries

class Candidate(Fields):
    encoding: str | None
    layout: str
    seed: int
    qubits: int
    two_qubit_gates: int
    two_qubit_depth: int
    estimated_fidelity: float

class Device(Fields):
    name: str
    two_qubit_gates: int
    two_qubit_depth: int
    depth: int
    estimated_fidelity: float
    candidates: list[Candidate]

class Layout(Fields):
    node_qubits: list[int]
    flag_qubits: list[int]
    encoding: Record[int] | None
    qubit_nodes: list[str]

class CircuitFile(Fields):
    file: str
    name: str | None
    runs: int
    resources: CircuitCost
    layout: Layout
    backend: Device

class ErrorBudget(Fields):
    total: float
    truncation: float
    table_precision: float
    rotation_synthesis: float

class Logical(Fields):
    qubits: int
    toffoli: int
    rotations: int
    t_per_rotation: int
    t: int
    depth_upper_bound: int
    error_budget: ErrorBudget

class Physical(Fields):
    qubits: int
    seconds: float
    code_distance: int
    failure_probability: float

class RivalCost(Fields):
    name: str
    cost: int
    operations: int

class Verdict(Fields):
    quantum: float
    classical: float
    rival: str
    ahead: bool

class Advantage(Fields):
    quantum: float
    classical: float
    rival: str
    ahead: bool
    measure: str
    delta: float | None
    procedure: str
    gates: Verdict
    seconds: Verdict
    remarks: list[str]

class Absorbed(Fields):
    time: float
    into: Record[float]

class Applies(Fields):
    applies: bool
    reason: str | None

class Prices(Fields):
    setup: float
    update: float  # type: ignore[assignment]
    check: float

class Priced(Fields):
    method: str
    setup: int
    update: int  # type: ignore[assignment]
    check: int
    cost: float
    power: int

class Moment(Fields):
    step: int
    time: float
    distribution: ByLabel[float]
    marked_probability: float
    mean_position: list[float]
    spread: float

class Bounds(Fields):
    mixing_time: float
    overlap_sum: float
    gap_sum: float

class Classical(Fields):
    verdict: str
    estimate: float
    clusters: list[list[str]]
    steps: int

class RunResult(Result):
    schema: int
    version: str
    chain: ChainFacts
    algorithm: str
    parameters: Record[Any]
    origins: Record[str]
    resources: CircuitCost
    total: ProcedureCost
    expected: ProcedureCost
    notes: list[str]
    uses_answer: bool
    blind: ProcedureCost
    classical_steps: int
    evolution_time: float
    success_floor: float
    comparison: TesterComparison
    engine: str
    from_shots: bool
    summary: str
    spent: ProcedureCost
    backend: Device
    ideal_distribution: ByLabel[float]
    distance_to_ideal: float
    distance_to_uniform: float
    bit_order: str
    ticket: str
    job_ids: list[str]

class CompileResult(Result):
    schema: int
    version: str
    chain: ChainFacts
    algorithm: str
    parameters: Record[Any]
    origins: Record[str]
    resources: CircuitCost
    total: ProcedureCost
    expected: ProcedureCost
    notes: list[str]
    uses_answer: bool
    blind: ProcedureCost
    classical_steps: int
    evolution_time: float
    success_floor: float
    comparison: TesterComparison
    summary: str
    output: str
    instructions: str
    layout: Layout
    backend: Device
    circuits: list[CircuitFile]

class EstimateResult(Result):
    schema: int
    version: str
    chain: ChainFacts
    algorithm: str
    parameters: Record[Any]
    origins: Record[str]
    resources: CircuitCost
    total: ProcedureCost
    expected: ProcedureCost
    notes: list[str]
    uses_answer: bool
    blind: ProcedureCost
    classical_steps: int
    evolution_time: float
    success_floor: float
    comparison: TesterComparison
    summary: str
    breakdown: Record[Record[int]]
    logical: Logical
    physical: Physical
    rivals: list[RivalCost]
    advantage: Advantage | None

class InspectResult(Result):
    schema: int
    version: str
    chain: ChainFacts
    summary: str
    irreducible: bool
    reversible: bool
    period: int | None
    uniformisation_rate: float
    absorption: Record[Absorbed]
    stationary: ByLabel[float] | None
    spectral_gap: float | None
    singular_value_gap: float | None
    phase_gap: float | None
    mixing_time: int | None
    mixing_time_bound: int | None
    marked_fraction: float | None
    hitting_time: float | None
    extended_hitting_time: float | None
    interpolation: float | None
    interpolated_hitting_time: float | None
    passage_time: float | None
    passage_probability: float | None
    effective_resistance: float | None
    commute_time: float | None
    escape_probability: float | None
    round_trip_time: float | None
    algorithms: Record[Applies]
    notes: list[str]

class CompareResult(Result):
    schema: int
    version: str
    chain: ChainFacts
    summary: str
    prices: Prices
    methods: list[Priced]
    best_power: int | None
    powers: list[Priced]
    uses_answer: bool
    notes: list[str]

class SweepResult(Result):
    schema: int
    version: str
    chain: ChainFacts
    summary: str
    output: str
    rows: list[Record[str]]
    notes: list[str]

class MeasuredResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    state: ByLabel[list[float]]

class CoinedResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    marked_probability: float
    mean_position: list[float]
    spread: float
    series: list[Moment]

class EvolveResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    state: ByLabel[list[float]]
    exact_distribution: ByLabel[float]
    error: float
    marked_probability: float
    mean_position: list[float]
    spread: float
    series: list[Moment]

class PagerankResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    classical_distribution: ByLabel[float]
    series: list[Moment]

class WalkResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    classical_distribution: ByLabel[float]
    marked_probability: float
    mean_position: list[float]
    spread: float
    series: list[Moment]

class QffResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    exact_distribution: ByLabel[float]
    amplitudes: ByLabel[float]
    error: float | None

class TransformResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    exact_distribution: ByLabel[float]
    amplitudes: ByLabel[float]
    error: float | None

class SearchResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    found: str | None
    verdict: str
    pass_probability: float

class AnnealResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    found: str | None
    found_value: float | None
    best_value: float
    ground_probability: float
    classical_ground_probability: float
    gibbs_distance: float
    time_to_solution: float | None
    classical_time_to_solution: float | None
    best_classical_time_to_solution: float
    best_classical_steps: int

class MixingResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    sampled_distribution: ByLabel[float]
    sampled_distance: float
    limiting_distribution: ByLabel[float] | None
    distance: float
    mixing_time: float | None
    bounds: Bounds

class StationaryResult(RunResult):
    summary: str
    success_probability: float
    distribution: ByLabel[float]
    shots: int
    accepted_shots: int
    detected_errors: int
    counts: ByLabel[int]
    error_bars: ByLabel[list[float]]
    exact_distribution: ByLabel[float]
    amplitudes: ByLabel[float]
    error: float | None

class ClassifyResult(RunResult):
    summary: str
    success_probability: float
    classical: Classical
    verdict: str
    estimate: float
    interval: list[float]

class ClustersResult(RunResult):
    summary: str
    success_probability: float
    classical: Classical
    verdict: str
    clusters: list[list[str]]
    similarity_graph: list[list[str]]

class DistanceResult(RunResult):
    summary: str
    success_probability: float
    classical: Classical
    estimate: float
    interval: list[float]
    exact: float | None

class ExpansionResult(RunResult):
    summary: str
    success_probability: float
    classical: Classical
    verdict: str
    estimate: float

class NormResult(RunResult):
    summary: str
    success_probability: float
    classical: Classical
    estimate: float
    interval: list[float]
    exact: float | None

class BacktrackResult(RunResult):
    summary: str
    found: list[int] | None
    satisfiable: bool
    success_probability: float
    simulation: str

class CommuteResult(RunResult):
    summary: str
    found: list[int] | None
    success_probability: float

class DistinctnessResult(RunResult):
    summary: str
    found: list[int] | None
    success_probability: float

class ProductResult(RunResult):
    summary: str
    found: list[int] | None
    success_probability: float

class TriangleResult(RunResult):
    summary: str
    found: list[str] | None
    success_probability: float

def run_result(algorithm: type[Algorithm]) -> type[RunResult]: ...
