"""Opening a file by its content: compression, encoding and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from mzbayes.errors import InputError
from mzbayes.files import limits

BUFFER_BYTES = 1 << 18
MAX_LAYERS = 3
LEGACY_FALLBACK = "mzbayes-windows-1252"
ZIP_MAGIC = b"PK\x03\x04"

_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(LEGACY_FALLBACK, _as_windows_1252)


class _Unpacking(io.RawIOBase):
    """Holds an unpacking stream to its limit, and words its failures."""

    def __init__(self, source: IO[bytes] | io.BufferedIOBase, path: Path, limit: int) -> None:
        self._source, self._path, self._size = source, path, 0
        self._limit = limits.unpacking_limit(path, limit)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._source.read(len(buffer))
        except _DAMAGE:
            raise damaged(self._path) from None
        self._size += len(data)
        limits.check_unpacked_size(self._path, self._size, self._limit)
        buffer[: len(data)] = data
        return len(data)


def damaged(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut short; copy or export it again.")


@contextmanager
def open_binary(path: Path, limit: int = limits.MAX_STREAM_BYTES) -> Iterator[io.BufferedReader]:
    """The file's bytes, unpacked if it is gzip, bzip2, xz, or a zip or tar archive of one file.

    A spreadsheet, though a zip archive, is left as it is. Use `peek` to look ahead; the stream may not seek.
    """
    limits.check_file_size(path, limit)
    with ExitStack() as stack:
        stream = cast(io.BufferedReader, stack.enter_context(path.open("rb", BUFFER_BYTES)))
        for _ in range(MAX_LAYERS):
            try:
                inner = _inner_stream(stream, path, stack)
            except (*_DAMAGE, NotImplementedError, UnicodeDecodeError):
                raise damaged(path) from None
            if inner is None:
                break
            stack.enter_context(inner)
            stream = io.BufferedReader(_Unpacking(inner, path, limit), BUFFER_BYTES)
        yield stream


@contextmanager
def open_text(path: Path, limit: int = limits.MAX_STREAM_BYTES) -> Iterator[io.TextIOWrapper]:
    """The file's text with `\\n` line ends. Bytes that are not Unicode are read as Windows-1252."""
    with open_binary(path, limit) as stream:
        encoding = detect_encoding(stream.peek(BUFFER_BYTES))
        yield io.TextIOWrapper(stream, encoding, errors=LEGACY_FALLBACK)


def detect_encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: mostly Latin text leaves every other byte zero.
    even, odd = head[0:2000:2], head[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return "utf-8-sig"


def _inner_stream(
    stream: io.BufferedReader, path: Path, stack: ExitStack
) -> IO[bytes] | io.BufferedIOBase | None:
    head = stream.peek(512)
    if head.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=stream)
    if head.startswith(b"BZh") and head[4:10] == b"1AY&SY":
        return bz2.BZ2File(stream)
    if head.startswith(b"\xfd7zXZ\x00"):
        return lzma.LZMAFile(stream)
    if head.startswith(ZIP_MAGIC) and stream.seekable():
        archive = stack.enter_context(zipfile.ZipFile(path))
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return None
        name = _only_file([entry.filename for entry in archive.infolist() if not entry.is_dir()], path)
        if archive.getinfo(name).flag_bits & 1:
            raise InputError(f"{path.name} is protected by a password; unpack it first.")
        return archive.open(name)
    if head[257:263] in (b"ustar\x00", b"ustar "):
        bundle = stack.enter_context(tarfile.open(path))  # noqa: SIM115
        limit = limits.unpacking_limit(path, limits.MAX_STREAM_BYTES)
        names = []
        for entry in bundle:
            limits.check_unpacked_size(path, entry.offset_data + entry.size, limit)
            names += [entry.name] if entry.isfile() else []
        return bundle.extractfile(_only_file(names, path))
    return None


def _only_file(names: list[str], path: Path) -> str:
    # macOS adds hidden files to the archives that it makes.
    visible = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    if len(visible) != 1:
        raise InputError(f"{path.name} is an archive of {len(visible)} files; unpack it and give one file.")
    return visible[0]
