"""Which picture a job or a result gives."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.walks.series import Timed
from qfwalk.chains.chain import Chain
from qfwalk.engines.sparse import SparseEngine
from qfwalk.output.pictures import diagram, plots
from qfwalk.output.pictures.canvas import subject
from qfwalk.output.pictures.lettering import literal
from qfwalk.output.pictures.options import FigureName
from qfwalk.output.pictures.scenes import Scene
from qfwalk.output.pictures.success import success
from qfwalk.resources.overview import overview
from qfwalk.resources.planning import Planned
from qfwalk.support.data import json_fields
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import choices

_INTERVALS = 100
_AT_THE_END = {"distribution": Scene.distribution, "bars": Scene.bars}
_THROUGH_TIME = {
    "spacetime": Scene.spacetime,
    "marked": Scene.marked_curve,
    "spread": Scene.spread,
    "animation": Scene.animation,
}


def _most_telling(fields: Mapping[str, Any]) -> str:
    if fields.get("series"):
        return "marked" if "marked_probability" in fields else "spacetime"
    return "distribution" if "distribution" in fields or "stationary" in fields else "circuit"


def _with_series(planned: Planned) -> dict[str, Any]:
    """The job's result with a series, from the sparse engine."""
    if not isinstance(planned.algorithm, Timed):
        raise QfwalkError(
            f"{planned.algorithm.name} has no series in time to draw. "
            "Use --figure distribution, success or circuit."
        )
    planned.require_gates()
    planned.instance.require_listable()
    sampled = planned.algorithm.sampled(planned.setting, _INTERVALS)
    plan = planned.varied(sampled, planned.instance).plan
    answer = plan.drive(Runner(SparseEngine(), None, None))
    return json_fields(overview(planned)) | json_fields(answer)


def _scene(planned: Planned, fields: Mapping[str, Any]) -> Scene:
    if not isinstance(chain := planned.instance, Chain):
        return Scene(fields)
    return Scene(fields, chain, planned.setting.marked)


def draw(
    planned: Planned, fields: Mapping[str, Any], name: str | None, ax: Axes | None = None
) -> Figure:
    name = name or _most_telling(fields)
    if name in _AT_THE_END:
        return _AT_THE_END[name](_scene(planned, fields), ax)
    if name in _THROUGH_TIME:
        if fields.get("from_shots") and not fields.get("series"):
            raise QfwalkError("This run measured only the last moment. Run it with --every.")
        timed = fields if fields.get("series") else _with_series(planned)
        return _THROUGH_TIME[name](_scene(planned, timed), ax)
    if name == "success":
        return success(planned, ax)
    if name == "circuit":
        title = literal(f"Circuit of {subject(planned.algorithm.name, planned.name)}")
        return diagram.circuit(planned.main, planned.target, title, ax)
    if name == "spectrum" and isinstance(planned.instance, Chain):
        return plots.spectrum(planned.instance, ax)
    others = ", ".join(each for each in choices(FigureName) if each != name)
    raise QfwalkError(f"There is no figure {name!r} of this job. Use one of {others}.")


def draw_stored(fields: Mapping[str, Any], name: str | None, ax: Axes | None = None) -> Figure:
    """Of a result from a file, which has neither its chain nor its circuit."""
    known = _AT_THE_END | _THROUGH_TIME
    if name is not None and name not in known:
        raise QfwalkError(f"A stored result has no figure {name!r}. Use one of {', '.join(known)}.")
    return known.get(name or _most_telling(fields), Scene.distribution)(Scene(fields), ax)


def draw_chain(
    chain: Chain, fields: Mapping[str, Any], name: str | None, ax: Axes | None = None
) -> Figure:
    if name in _AT_THE_END:
        return _AT_THE_END[name](Scene(fields, chain), ax)
    if name not in (None, "spectrum"):
        raise QfwalkError(f"A chain has no figure {name!r}. Use spectrum, distribution or bars.")
    return plots.spectrum(chain, ax)
