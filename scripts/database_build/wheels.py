"""The pinned wheels that hold the source data, and the tables that live beside this file."""

import csv
import hashlib
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import click

HERE = Path(__file__).parent


class BuildError(click.ClickException):
    """A source or a list is not as expected."""


class Wheels:
    """Finds each wheel of requirements.txt in a folder by its checksum."""

    def __init__(self, folder: Path) -> None:
        pins = re.findall(r"^(\S+)==(\S+) --hash=sha256:(\w+)", (HERE / "requirements.txt").read_text(), re.M)
        self.versions = {package: version for package, version, _ in pins}
        self.checksums = {package: checksum for package, _, checksum in pins}
        present = {hashlib.sha256(path.read_bytes()).hexdigest(): path for path in folder.glob("*.whl")}
        for package, checksum in self.checksums.items():
            if checksum not in present:
                raise BuildError(f"{folder} lacks the pinned wheel of {package} {self.versions[package]}.")
        self._paths = {package: present[checksum] for package, checksum in self.checksums.items()}

    def read(self, package: str, member: str) -> bytes:
        with zipfile.ZipFile(self._paths[package]) as archive:
            return archive.read(member)


def rows(content: bytes) -> Iterator[dict[str, str]]:
    """The rows of a tab-separated table that has a header and no quoting."""
    csv.field_size_limit(1 << 24)
    return csv.DictReader(io.StringIO(content.decode()), delimiter="\t", quoting=csv.QUOTE_NONE, restval="")


def own_rows(name: str) -> Iterator[dict[str, str]]:
    return rows((HERE / name).read_bytes())
