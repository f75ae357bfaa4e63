"""An input that is no chain: a formula, a list of values, matrices or permutations."""

import os
from typing import Any, ClassVar

from qfwalk.algorithms.base import Algorithm, Reading
from qfwalk.chains.chain import Chain
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import flag


class OnOwnInput(Algorithm):
    """An algorithm that reads its input through a counted oracle."""

    measure = "queries"
    given: ClassVar[str]
    """Its input, as an error asks for it."""
    unnamed: ClassVar[str]
    """What the output calls an input that came from no file."""

    def refuse_reading(self, reading: Reading) -> None:
        if reading:
            unused = flag(next(iter(reading)))
            raise QfwalkError(f"{self.name} reads {self.given}, not a chain. Drop {unused}.")

    def name_of(self, instance: Any, source: Any) -> str:
        if isinstance(instance, Chain):
            return instance.name
        return os.fspath(source) if isinstance(source, str | os.PathLike) else self.unnamed

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {}
