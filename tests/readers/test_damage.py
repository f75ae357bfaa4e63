"""Cut and corrupted samples give a result or one clear error, and the limits hold."""

import contextlib
import io
import random
import struct
import subprocess
import sys
import time
import warnings
import zlib

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import qfwalk
from qfwalk.readers.arrays import read_complex_matrix, read_integer_rows, read_matrix
from qfwalk.readers.node_lists import read_nodes
from qfwalk.readers.values import read_values
from qfwalk.support.errors import QfwalkError
from tests.readers.samples import CHAIN, CHAINS, NAMED_GRAPHS, NUMBERED_GRAPHS
from tests.readers.test_forms import zipped

ROUNDS = 12
PIECES = [*" \n\t,;:\"'#%-+.019aé[]{}()<>|&\\=*/", "1e999", "9" * 30, "nan", "-1", "\n\n"]


def mat(variables):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables)
    return stream.getvalue()


TEXTS = [*NAMED_GRAPHS.values(), *NUMBERED_GRAPHS.values(), *CHAINS.values()]
TEXTS += ["IheA@GUAo\n", ":Fa@x^\n", "-1,1\n9,-9\n", "x,a,b,c\na,.9,.08,.02\nb,.1,.8,.1\n"]
TEXTS += ["p qubo 0 2 1 1\n0 0 1\n0 1 2\n", "1\n2 2\n1 1 3\n1 2 2\n", "p min 2 1\na 1 2 0 7 3\n"]
TEXTS += ['*Vertices 3 1\n1 "a" .1 .2\n*Matrix\n2 1\n', ".333,.333,.334\n.25,.5,.25\n.2,.2,.6\n"]
SAMPLES = [text.encode() for text in TEXTS]
SAMPLES += [mat({"P": np.array(CHAIN)}), mat({"S": {"A": scipy.sparse.csc_array(CHAIN)}})] * 3
SAMPLES += [zipped(a="a b\nb c\n")]


def damaged(sample, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(sample) + 1)
        byte, piece = bytes([chance.randrange(256)]), chance.choice(PIECES).encode()
        end, insert = chance.choice(
            [(len(sample), b""), (start + 1, byte), (start + chance.randrange(9), b"")]
            + [(start + chance.randrange(2), piece)] * 3
        )
        sample = sample[:start] + insert + sample[end:]
    return sample


def fuzz(read, path, seed, rounds):
    chance, cycle = random.Random(seed), qfwalk.load("cycle:5")
    others = [read_values, read_matrix, read_complex_matrix, read_integer_rows]
    others += [lambda path: read_nodes(path, cycle)]
    others += [
        lambda path, kind=kind: qfwalk.load(f"{kind}:{path}", beta=1)
        for kind in ("ising", "qubo", "maxcut")
    ]
    choices = [{}] * 4 + [{"read_as": "rate"}, {"header": "yes"}, {"row_names": "yes"}]
    choices += [{"unweighted": True}, {"normalize": True}, {"format": "edges"}]
    for sample in SAMPLES * rounds:
        path.write_bytes(content := damaged(sample, chance))
        yield content, lambda content=content: read(content, **chance.choice(choices))
        yield content, lambda: chance.choice(others)(path)


def test_a_damaged_file_is_read_or_refused(read, tmp_path):
    readings = 0
    for content, attempt in fuzz(read, tmp_path / "damaged", 0, ROUNDS):
        began = time.process_time()
        # `read` asserts that a reading is sound, and any other exception fails the test.
        with warnings.catch_warnings(), contextlib.suppress(QfwalkError):
            warnings.simplefilter("ignore", qfwalk.QfwalkWarning)
            readings += attempt() is not None
        assert time.process_time() - began < 10, content
    assert readings > len(SAMPLES)


def inflating_mat(size):
    stream = zlib.compressobj(1)
    packed = b"".join(stream.compress(bytes(2**24)) for _ in range(size >> 24)) + stream.flush()
    return mat({})[:128] + struct.pack("<II", 15, len(packed)) + packed


def nested_struct(depth):
    return {"s": nested_struct(depth - 1)} if depth else np.eye(2)


HUGE = 10**12
WORDS = " ".join(f"n{k}" for k in range(5000))
TOO_MUCH = {
    "dot": ("graph {" + "{" * 5000, "nested"),
    "dot product": (f"graph {{ {{{WORDS}}} -- {{{WORDS}}} }}", "limit"),
    "json": ('{"a":' * 5000, "nested"),
    "brackets": ("[" * 200 + "1" + "]" * 200, "nested"),
    "gexf": ("<gexf>" + "<a>" * 5000, "nested"),
    "gexf entity": ('<!DOCTYPE gexf [<!ENTITY a "b">]><gexf>&a;</gexf>', "entities"),
    "dl": (f"dl n={HUGE}\ndata:\n1\n", "limit"),
    "dl matrix": ("dl n=1000000\ndata:\n1\n", "promises"),
    "metis": (f"{HUGE} 1\n2\n1\n", "limit"),
    "graph6": (">>graph6<<~~~~~~~~?\n", "limit"),
    "sparse6": (":~~~~~~~~?\n", "limit"),
    "counts": (f"{HUGE} 2\n1 2 1\n2 3 1\n", "limit"),
    "pajek": (f"*Vertices {HUGE} 2\n*Matrix\n1\n", "limit"),
    "sparse": (f"  (0, {HUGE})\t1\n", "numbered"),
}
CAPPED = """
import resource, sys
from pathlib import Path
import psutil
from qfwalk.readers import ReadOptions, read_file
from qfwalk.support.errors import QfwalkError
cap = psutil.Process().memory_info().vms + 2**29
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in Path(sys.argv[1]).iterdir():
    try:
        read_file(path, ReadOptions())
    except QfwalkError as error:
        print(path.suffix[1:], str(error).partition(": ")[2], sep="\\t")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_the_limits_hold_under_a_cap_on_memory(tmp_path):
    cases = {name: (text.encode(), words) for name, (text, words) in TOO_MUCH.items()}
    cases["mat"] = inflating_mat(2**28), "decompresses"
    cases["mat struct"] = mat({"s": nested_struct(110)}), "nested"
    cases["zip"] = zipped(a=bytes(2**27 + 1)), "decompresses"
    cases["zip in zip"] = zipped(a=zipped(b="a b\n")), "inside another"
    for name, (content, _) in cases.items():
        (tmp_path / f"file.{name}").write_bytes(content)
    lines = subprocess.check_output([sys.executable, "-c", CAPPED, tmp_path], text=True)
    errors = dict(line.split("\t") for line in lines.splitlines())
    assert {n: errors.get(n) for n, (_, w) in cases.items() if w not in errors.get(n, "")} == {}
