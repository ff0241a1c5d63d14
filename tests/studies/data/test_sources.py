"""The four steps of finding data, against a server of our own on the loopback address."""

import gzip
import hashlib
import socket
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import covdyn as cd
from covdyn.studies.data.download import Downloader
from covdyn.studies.data.resolve import Resolver

CONTENT = b"time,price\n" * 500
PACKED = gzip.compress(CONTENT, mtime=0)
POINTER = b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5500\n"
BODIES = {"checksum": CONTENT.upper(), "oversized": 2 * CONTENT, "pointer": POINTER}
BODIES |= {"gzip": PACKED, "gzip-twice": gzip.compress(PACKED), "gzip-false": CONTENT[::-1]}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        fault = self.path.strip("/")
        self.server.asked[fault] += 1
        if fault.endswith("-once"):
            fault = fault.removesuffix("-once") if self.server.asked[fault] == 1 else "good"
        if fault == "silent":
            self.server.finished.wait(10)
            return
        body = BODIES.get(fault, CONTENT)
        self.send_response(int(fault) if fault.isdigit() else 200)
        self.send_header("Retry-After", "0")
        if fault.startswith("gzip"):
            self.send_header("Content-Encoding", "gzip")
        if fault != "cut-unsized":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        partial = fault in ("cut", "cut-unsized", "stall", "trickle")
        self.wfile.write(body[:100] if partial else body)
        if fault == "stall":
            self.server.finished.wait(10)
        for _ in range(200 if fault == "trickle" else 0):
            if self.server.finished.wait(0.05):
                break
            self.wfile.write(b"x")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.finished = Counter(), threading.Event()
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.fixture
def resolver(tmp_path, server):
    def resolver(path, port=server.server_port, **digest):
        digest = digest or {"bytes": len(CONTENT), "sha256": hashlib.sha256(CONTENT).hexdigest()}
        files = {"a.csv": {"url": f"http://127.0.0.1:{port}/{path}", **digest}}
        pins = {name: {"folder": name, "files": files} for name in ("set", "other")}
        mirrors = [tmp_path / "absent", tmp_path / "mirror"]
        return Resolver(pins, tmp_path / "raw", mirrors, Downloader(0.3, 1), print)

    return resolver


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.parametrize("path", ["good", "429-once", "cut-once", "stall-once", "gzip"])
def test_a_download_outlasts_a_passing_fault(resolver, tmp_path, path):
    source = resolver(path).resolve("set")
    assert source.describe() == "the pinned address; checksum verified"
    assert [file.read_bytes() for file in files_in(tmp_path)] == [CONTENT]


@pytest.mark.parametrize(
    ("path", "cause", "tries"),
    [
        ("checksum", "checksum", 1),
        ("oversized", "larger", 1),
        ("pointer", "is a Git LFS pointer", 1),
        ("gzip-false", "not valid gzip", 1),
        ("404", "HTTP 404", 1),
        ("429", "HTTP 429", 2),
        ("cut", "was cut", 2),
        ("cut-unsized", "was cut", 2),
        ("stall", "stalled", 2),
        ("trickle", "stalled", 2),
        ("silent", "does not answer", 2),
    ],
)
def test_a_failed_download_leaves_no_file(resolver, server, tmp_path, capsys, path, cause, tries):
    source = resolver(path).resolve("set")
    assert source.as_parameter()["stand_in"]
    assert cause in source.reason
    assert "stand-in" in capsys.readouterr().out
    assert server.asked[path] == tries
    assert files_in(tmp_path) == []


def test_a_host_that_is_down_is_asked_for_one_set_only(resolver, server):
    finder = resolver("silent")
    assert not finder.resolve("set").files
    assert not finder.resolve("other").files
    assert server.asked["silent"] == 2


def test_a_refused_connection(resolver):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        source = resolver("good", port=unlistening.getsockname()[1]).resolve("set")
    assert "does not answer" in source.reason


def test_a_pin_by_git_blob_id(resolver):
    assert not resolver("good", git_blob_sha1="0" * 40).resolve("set").files
    blob = hashlib.sha1(b"blob 5500\0" + CONTENT).hexdigest()
    assert resolver("good", git_blob_sha1=blob).resolve("set").files


def test_the_mirror_comes_before_the_address(resolver, server, tmp_path):
    put(tmp_path / "mirror/set/a.csv", CONTENT)
    put(tmp_path / "mirror/other/a.csv", b"damaged")
    finder = resolver("good")
    assert finder.resolve("set").origins == ["the mirror"]
    assert not server.asked
    assert finder.resolve("other").origins == ["the pinned address"]
    assert [file.read_bytes() for file in files_in(tmp_path / "raw")] == [CONTENT] * 2


def test_the_users_file_wins_and_is_said_to_differ(resolver, tmp_path):
    put(tmp_path / "mirror/set/a.csv", CONTENT)
    for content in (b"mine", b"mine, edited"):
        put(tmp_path / "raw/set/a.csv", content)
        source = resolver("good").resolve("set")
        assert source.files[0].read_bytes() == content
        assert "DIFFERS from the expected checksum in a.csv" in source.describe()


@pytest.mark.parametrize("path", ["gzip", "gzip-twice"])
def test_a_gz_file_served_as_encoded_passes_its_checksum(resolver, path):
    pin = {"bytes": len(PACKED), "sha256": hashlib.sha256(PACKED).hexdigest()}
    assert resolver(path, **pin).resolve("set").files[0].read_bytes() == PACKED


def test_a_pointer_is_named_wherever_it_lies_even_if_it_is_what_was_pinned(
    resolver, tmp_path, capsys
):
    blob = hashlib.sha1(b"blob %d\0" % len(POINTER) + POINTER).hexdigest()
    put(tmp_path / "mirror/set/a.csv", POINTER)
    put(tmp_path / "raw/other/a.csv", POINTER)
    finder = resolver("pointer", git_blob_sha1=blob)
    assert "the download is a Git LFS pointer" in finder.resolve("set").reason
    assert "mirror/set/a.csv is a Git LFS pointer" in capsys.readouterr().out
    assert "raw/other/a.csv is a Git LFS pointer" in finder.resolve("other").reason


def test_a_copy_that_cannot_be_made_is_bad_input(resolver, tmp_path):
    put(tmp_path / "mirror/set/a.csv", CONTENT)
    put(tmp_path / "raw", b"a file in the folder's place")
    with pytest.raises(cd.InputError, match=r"raw/set/a\.csv: cannot be written"):
        resolver("good").resolve("set")


def test_a_dry_run_writes_and_asks_nothing(resolver, server, tmp_path):
    put(tmp_path / "mirror/set/a.csv", CONTENT)
    finder = resolver("good")
    assert finder.resolve("set", look_only=True).files
    assert not finder.resolve("other", look_only=True).files
    assert not server.asked
    assert not (tmp_path / "raw").exists()
