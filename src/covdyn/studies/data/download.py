"""Downloading a pinned file: whole and verified, or not at all."""

from __future__ import annotations

import gzip
import time
import zlib
from pathlib import Path
from urllib.parse import urlsplit

import requests
import urllib3

from covdyn._atomic import atomic
from covdyn.studies.data.pins import LFS_POINTER, FilePin, is_lfs_pointer

PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
LONGEST_WAIT = 5.0  # seconds between tries, whatever the server asks for
SLOWEST = 10_000  # bytes a second; below this, a transfer counts as stalled
LARGEST_UNSIZED = 200_000_000  # bytes, for a pin that gives no size
GZIP_OVERHEAD = 1000  # bytes that packing may add
TOO_LARGE = "the download is larger than the expected file"


class Unavailable(Exception):
    """The message says why."""


class _Passing(Unavailable):
    """Another try may do better."""

    def __init__(self, cause: str, wait: float = 0.0, host_is_down: bool = False) -> None:
        super().__init__(cause)
        self.wait, self.host_is_down = wait, host_is_down


class Downloader:
    """A host that does not answer is not asked again, so a run with no network soon goes on."""

    def __init__(self, timeout: float, retries: int) -> None:
        self._timeout, self._retries = timeout, retries
        self._down: dict[str, str] = {}

    def fetch(self, pin: FilePin, target: Path) -> None:
        host = urlsplit(pin.url).netloc
        if host in self._down:
            raise Unavailable(self._down[host])
        for attempt in range(self._retries + 1):
            try:
                return self._try(pin, target, host)
            except _Passing as fault:
                if attempt == self._retries:
                    if fault.host_is_down:
                        self._down[host] = str(fault)
                    raise
                time.sleep(min(max(fault.wait, 0.2 * 2**attempt), LONGEST_WAIT))
        return None

    def _try(self, pin: FilePin, target: Path, host: str) -> None:
        try:
            response = requests.get(
                pin.url, headers={"Accept-Encoding": "gzip"}, stream=True, timeout=self._timeout
            )
        except requests.RequestException:
            raise _Passing(f"{host} does not answer", host_is_down=True) from None
        with response:
            if response.status_code != 200:
                cause = f"{host} answers HTTP {response.status_code}"
                if response.status_code not in PASSING_STATUSES:
                    raise Unavailable(cause)
                wait = response.headers.get("Retry-After", "")
                raise _Passing(cause, float(wait) if wait.isdecimal() else 0.0)
            with atomic(target) as temporary:
                self._receive(response, pin, temporary)
                # Some servers call a .gz file's own packing an encoding, and some pack it again.
                encoded = "gzip" in response.headers.get("Content-Encoding", "").lower()
                if encoded and not pin.matches(temporary):
                    _decode(temporary, pin)
                _check(temporary, pin)

    def _receive(self, response: requests.Response, pin: FilePin, path: Path) -> None:
        started, received = time.monotonic(), 0
        with path.open("wb") as file:
            try:
                # read1 returns what has come so far, so a trickle cannot hold the loop.
                while block := response.raw.read1(1 << 16, decode_content=False):
                    received += file.write(block)
                    if received > 1.01 * (pin.bytes or LARGEST_UNSIZED) + GZIP_OVERHEAD:
                        raise Unavailable(TOO_LARGE)
                    if time.monotonic() - started > self._timeout + received / SLOWEST:
                        raise _Passing("the download stalled")
            except urllib3.exceptions.ReadTimeoutError:
                raise _Passing("the download stalled") from None
            except urllib3.exceptions.HTTPError:
                raise _Passing("the connection was cut") from None


def _decode(path: Path, pin: FilePin) -> None:
    most = (pin.bytes or LARGEST_UNSIZED) + GZIP_OVERHEAD
    try:
        with gzip.open(path) as packed:
            content = packed.read(most)
    except EOFError:
        raise _Passing("the connection was cut") from None
    except (gzip.BadGzipFile, zlib.error):
        raise Unavailable(
            "the server declares a gzip encoding, but the download is not valid gzip"
        ) from None
    path.write_bytes(content)


def _check(path: Path, pin: FilePin) -> None:
    if is_lfs_pointer(path):  # first, since a pin by git blob id may be that of the pointer
        raise Unavailable(f"the download {LFS_POINTER}")
    size = path.stat().st_size
    if size < (pin.bytes or 0):
        raise _Passing("the connection was cut")
    if size > (pin.bytes or LARGEST_UNSIZED):
        raise Unavailable(TOO_LARGE)
    if not pin.matches(path):
        raise Unavailable("the download does not have the expected checksum")
