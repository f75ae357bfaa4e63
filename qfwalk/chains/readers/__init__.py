"""Files, matrices and graph objects, read as a graph's weights or a transition matrix."""

from qfwalk.chains.readers.formats import read_file
from qfwalk.chains.readers.objects import read_object
from qfwalk.chains.readers.reading import Reading, ReadOptions
from qfwalk.chains.readers.text import read_text

__all__ = ["ReadOptions", "Reading", "read_file", "read_object", "read_text"]
