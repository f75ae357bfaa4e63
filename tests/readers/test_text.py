"""Encodings, compression, standard input and the limits."""

import bz2
import gzip
import io
import lzma
import tracemalloc
import unicodedata

import pytest

import qfwalk
from qfwalk.readers import ReadOptions, limits, read_file, read_text
from qfwalk.support.errors import QfwalkError, QfwalkWarning

TEXT = "Zoë Müller\nMüller José\n"
RUSSIAN = "Москва Новосибирск\nНовосибирск Владивосток\nВладивосток Екатеринбург\n"


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        *(module.compress(TEXT.encode("utf-16")) for module in (gzip, bz2, lzma)),
        unicodedata.normalize("NFD", TEXT).encode(),
    ],
    ids=lambda content: "file",
)
def test_text_is_the_same_however_it_is_saved(tmp_path, content):
    (tmp_path / "text").write_bytes(content)
    assert read_text(tmp_path / "text") == TEXT


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (TEXT.encode("cp1252"), TEXT),
        (RUSSIAN.encode("cp1251"), RUSSIAN),
        (TEXT.encode() + b"Zo\xeb", TEXT + "Zoë"),
    ],
    ids=["western", "cyrillic", "stray byte"],
)
def test_a_code_page_is_guessed_aloud(tmp_path, content, expected):
    (tmp_path / "text").write_bytes(content)
    with pytest.warns(QfwalkWarning, match="not UTF-8"):
        assert read_text(tmp_path / "text") == expected


def test_standard_input(monkeypatch, edges):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"a b\n"))))
    reading = read_file("-", ReadOptions())
    assert edges(reading) == {"a-b": 1}
    assert reading.summary.startswith("Read standard input as an edge list")


def test_a_path_in_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "ring.txt").write_text("a b\nb c\nc a\n")
    assert qfwalk.load("~/ring.txt").nodes == 3


def test_a_path_that_is_no_file(tmp_path):
    (tmp_path / "graph.txt").touch()
    with pytest.raises(QfwalkError, match=r"no such file\. Did you mean 'graph.txt'"):
        read_text(tmp_path / "graph.tx")
    with pytest.raises(QfwalkError, match="Give a file"):
        read_text(tmp_path)


def test_damaged_gzip(read):
    with pytest.raises(QfwalkError, match="cut short"):
        read(gzip.compress(b"a b\n" * 100)[:-10])


def test_file_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 100)
    with pytest.raises(QfwalkError, match="larger than the limit"):
        read("a b\n" * 26)


def test_decompressed_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(limits, "ANY_EXPANSION_BYTES", 1000)
    with pytest.raises(QfwalkError, match="decompresses to more than"):
        read(gzip.compress(b"\n" * 10**6))


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket matrix coordinate pattern general\n{0} {0} 1\n1 2\n",
        "%%MatrixMarket matrix array real general\n{0} {0}\n1\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 {0}\n1 2\n",
        "p edge {0} 1\ne 1 2\n",
        "*Vertices {0}\n*Edges\n1 2\n",
        "{0} {0}\n0 1 1\n",
    ],
)
def test_a_huge_claim_allocates_nothing(read, text):
    tracemalloc.start()
    try:
        with pytest.raises(QfwalkError, match=r"1,?000,?000,?000,?000"):
            read(text.format(10**12))
        assert tracemalloc.get_traced_memory()[1] < 2**25
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "text", ["<graphml>" + "<a>" * 200, "graph [" + " a [" * 200], ids=["xml", "gml"]
)
def test_nesting_is_limited(read, text):
    with pytest.raises(QfwalkError, match="nested more than 100"):
        read(text)


def test_xml_entities_are_refused(read):
    with pytest.raises(QfwalkError, match="entities"):
        read('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml>&a;</graphml>')
