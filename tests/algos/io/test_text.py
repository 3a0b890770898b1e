import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile
from functools import partial

import pytest

from roundtrip_algos import memory
from roundtrip_algos.io import read_graph
from roundtrip_algos.io.text import packing
from tests.algos.io.helpers import edges_of

TEXT = "source,target,weight\nKöln,Besançon,2\nBesançon,Köln,3\n"
EDGES = [("Köln", "Besançon", 2), ("Besançon", "Köln", 3)]


def zipped(content, *names):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ["data/", "data/roads.csv", "__MACOSX/data/._roads.csv"]:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


PACKINGS = [gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings(load, encoding, ending):
    loaded = load(TEXT.replace("\n", ending).encode(encoding))
    assert edges_of(loaded.graph) == EDGES
    assert ("Windows-1252" in loaded.summary) == (encoding == "cp1252")


def test_a_named_code_page(load):
    assert load("Łódź Plzeň\n".encode("cp1250"), encoding="cp1250").graph.labels == (
        "Łódź",
        "Plzeň",
    )


@pytest.mark.parametrize("pack", PACKINGS)
def test_packing_is_found_by_content_and_must_be_whole(load, refusal, pack):
    packed = pack(TEXT.encode("utf-16"))
    assert edges_of(load(packed, "graph.csv").graph) == EDGES
    assert "truncated or damaged" in refusal(packed[:-9])


STREAMS = [gzip.compress, bz2.compress, lzma.compress]


@pytest.mark.parametrize("padding", [b"", bytes(1), bytes(4), bytes(70_000)], ids=len)
@pytest.mark.parametrize("pack", STREAMS)
def test_every_stream_is_read(load, pack, padding):
    packed = b"".join(pack(part) + padding for part in (b"1 2 1\n2 ", b"", b"3 2\n", b"3 1 3\n"))
    assert edges_of(load(packed).graph) == [(1, 2, 1), (2, 3, 2), (3, 1, 3)]


def test_a_stream_longer_than_a_piece_is_followed_by_the_next(load, monkeypatch):
    monkeypatch.setattr(packing, "_PIECE", 50)
    monkeypatch.setattr(packing, "_PACKED_PIECE", 7)
    assert load(bz2.compress(b"a b\n" * 99) * 2).graph.m == 198


@pytest.mark.parametrize(
    "damage",
    [
        lambda stream: b"X" + stream[1:],
        lambda stream: stream[:22] + bytes([stream[22] ^ 255]) + stream[23:],
        lambda stream: stream[:3],
        lambda stream: bytes(4) + stream[:-5],
        lambda stream: b"2 1 7\n" * 9,
    ],
    ids=["first byte", "a later byte", "cut early", "cut late", "plain text"],
)
@pytest.mark.parametrize("pack", STREAMS)
def test_a_damaged_later_stream_is_refused(refusal, pack, damage):
    assert "truncated or damaged" in refusal(pack(b"1 2 5\n") + damage(pack(b"2 1 7\n")))


def test_zip_archives_joined_end_to_end_are_refused(refusal):
    assert "several archives" in refusal(zipped(b"1 2\n") + zipped(b"2 1\n"))


def test_the_extension_is_that_of_the_unpacked_file(load):
    assert load(bz2.compress(b"a b c\n"), "g.adjlist.bz2").graph.m == 2
    assert load(zipped(b"a b c\n", "g.adjlist"), "download.zip").graph.m == 2


@pytest.mark.parametrize("pack", [bytes, *PACKINGS])
def test_standard_input(monkeypatch, pack):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(TEXT.encode()))))
    assert edges_of(read_graph("-")) == EDGES


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], {}, "truncated"),
        (TEXT.encode("utf-16")[:-1], {}, "line 3: it is not valid utf-16"),
        (TEXT.encode() + "Köln,Bonn,1\n".encode("cp1252"), {}, "line 4: only part"),
        (b"PK\x03\x04", {}, "zip"),
        (zipped(b"", "nodes.csv", "edges.csv"), {}, "2 files ('nodes.csv', 'edges.csv')"),
        (zipped(b"", "[Content_Types].xml", "xl/workbook.xml"), {}, "not an Excel workbook"),
        (zipped(b"", "mimetype", "content.xml"), {}, "save it as .xlsx or CSV"),
        (zipped(b"", "edges.npy"), {}, ".npz"),
        (bytes(range(128)), {}, "binary"),
        (TEXT, {"encoding": "klingon"}, "--encoding"),
        (TEXT, {"encoding": "rot13"}, "--encoding"),
        (TEXT, {"format": "xls"}, "--format"),
        (TEXT, {"delimiter": "::"}, "--delimiter"),
        (TEXT, {"weight": 3, "unweighted": True}, "contradict"),
    ],
)
def test_unreadable_content(refusal, content, options, cause):
    assert cause in refusal(content, **options)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.csv: No such file"):
        read_graph(tmp_path / "absent.csv")
    with pytest.raises(OSError, match=tmp_path.name):
        read_graph(tmp_path)


@pytest.mark.parametrize("pack", [gzip.compress, partial(lzma.compress, preset=0)])
def test_what_unpacks_beyond_the_memory_is_refused(refusal, monkeypatch, pack):
    monkeypatch.setattr(memory, "machine_memory", lambda: 2**20)
    monkeypatch.setattr(packing, "BYTES", packing.BYTES._replace(always=2**30))
    assert "GB of memory" in refusal(pack(b"1 2\n" * 2**20) * 16)


def test_importing_loads_no_graph_library():
    code = "import sys, roundtrip_algos.io; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = "igraph networkx scipy pandas numba harness openpyxl pyarrow pygraphviz"
    assert not set(heavy.split()) & set(loaded)
