"""What a command answers."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from qfwalk.algorithms import ALGORITHMS
from qfwalk.algorithms.base import Algorithm
from qfwalk.algorithms.inspection import Inspection
from qfwalk.chains.facts import SCHEMA
from qfwalk.chains.labels import Labels
from qfwalk.chains.values import NodeValues
from qfwalk.jobs.running import Run
from qfwalk.output.arrays import SeriesArrays, arrays_of
from qfwalk.output.pages import sections, summary
from qfwalk.output.pages.html import as_html
from qfwalk.output.pages.terminal import as_text
from qfwalk.output.pictures.options import figure_for
from qfwalk.readers.stored import json_object, require_schema
from qfwalk.support.errors import QfwalkError, did_you_mean
from qfwalk.support.files import PathLike, write_atomically
from qfwalk.support.spelling import for_the_caller

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    Draw = Callable[[str | None, Axes | None], Figure]

Value = TypeVar("Value")


class Record(dict[str, Value]):
    """A dict whose keys are attributes too."""

    def __getattribute__(self, name: str) -> Value:
        # Keys come first, since `queries.update` must be the count and not dict's method.
        return self[name] if name in self else cast(Value, super().__getattribute__(name))

    def _repr_html_(self) -> str:
        return as_html([summary.pairs("", self)])


class ByLabel(dict[Any, Value]):
    """Labels are strings, but 7 finds "7", and a node that is left out has the value 0."""

    labels: Labels | None = None

    def __missing__(self, label: object) -> Any:
        if self.labels is not None and label not in self.labels:
            raise KeyError(label)
        return super().get(str(label), 0)

    def __contains__(self, label: object) -> bool:
        return super().__contains__(str(label))

    def get(self, label: object, default: Any = None) -> Any:
        """As `[label]`. The default, if there is one, stands for any node that is left out."""
        known = self.labels is not None and label in self.labels
        return super().get(str(label), 0 if known and default is None else default)


def wrapped(value: Any) -> Any:
    """A JSON value, with attributes for keys and labels for node numbers."""
    if isinstance(value, NodeValues):
        values = ByLabel(value.by_label())
        values.labels = value.labels
        return values
    if type(value) is dict:
        return Record({key: wrapped(item) for key, item in value.items()})
    return [wrapped(item) for item in value] if type(value) is list else value


class Result(Mapping[str, Any]):
    """The fields of the command's JSON, as keys and as attributes."""

    def __init__(self, fields: dict[str, Any], draw: "Draw | None" = None) -> None:
        self._fields, self._draw = fields, draw
        self._read: dict[str, Any] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self._read:
            self._read[key] = wrapped(self._fields[key])
        return self._read[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    if not TYPE_CHECKING:  # so that a type checker sees a misspelt field

        def __getattr__(self, name: str) -> Any:
            fields = self.__dict__.get("_fields", {})
            if name not in fields:
                raise AttributeError(f"This result has no {name!r}.{did_you_mean(name, fields)}")
            return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._fields,)

    def to_dict(self) -> dict[str, Any]:
        """Every field, by name."""
        return dict(self)

    def to_json(self) -> str:
        """What `--json` prints."""
        return json.dumps(self.to_dict(), allow_nan=False)

    def save(self, path: PathLike) -> None:
        """Write the JSON, whole or not at all."""
        write_atomically(path, self.to_json() + "\n")

    @classmethod
    def load(cls, path: PathLike) -> Any:
        """Open what `save` or `--json` wrote. Its fields depend on the file, so it is untyped."""
        fields = json_object(path)
        if "schema" not in fields:
            raise QfwalkError(f"{path} is not a qfwalk result. Give a file written by --json.")
        require_schema(path, fields["schema"], SCHEMA)
        return cls(fields)

    def arrays(self) -> SeriesArrays:
        """The `series` of a walk that was run with `every`, as numpy arrays."""
        return arrays_of(self._fields)

    def plot(
        self, path: PathLike | None = None, figure: str | None = None, *, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw a figure, by default the most telling, to a file or into your own axes.

        The figures are "distribution", "bars", "success", "spectrum" and "circuit", and for a walk
        through time "spacetime", "marked", "spread" and "animation".
        """
        from qfwalk.output.pictures import canvas, figures

        name = figure_for(path, figure)
        drawn = self._draw(name, ax) if self._draw else figures.draw_stored(self._fields, name, ax)
        return canvas.saved(drawn, path, ax)

    def sections(self) -> list[sections.Section]:
        kinds: list[type] = [Inspection]
        if "algorithm" in self._fields:
            kinds = [ALGORITHMS.get(self._fields["algorithm"], Algorithm).answer, Run]
        notes = [for_the_caller(note) for note in self._fields.get("notes", [])]
        return summary.sections(self._fields | {"notes": notes}, kinds)

    def __repr__(self) -> str:
        return as_text(self.sections())

    def _repr_html_(self) -> str:
        return as_html(self.sections())
