"""Requests to KEGG's REST service: paced, retried and cached."""

import hashlib
import time
from collections.abc import Iterator, Sequence
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from mzbayes import __version__
from mzbayes.errors import InputError
from mzbayes.files.limits import MEGABYTE
from mzbayes.files.outputs import Outputs
from mzbayes.settings.database import KeggSettings

ENTRIES_PER_REQUEST = 10
MAX_REPLY_BYTES = 256 * MEGABYTE
FIRST_WAIT_SECONDS = 2.0
LONGEST_WAIT_SECONDS = 600.0
# Uneven delays on the way must not bring one request too many into the server's second.
PACE_MARGIN = 1.05

# KEGG answers 403 to a client that it finds too fast.
_PASSING = (HTTPStatus.FORBIDDEN, HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class BadRequest(InputError):
    """KEGG does not know a name in the request."""


class _TryAgain(Exception):
    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


class KeggClient:
    def __init__(self, settings: KeggSettings, cache: Path) -> None:
        try:
            address = urlsplit(settings.base_url)
        except ValueError:
            address = urlsplit("")
        if address.scheme not in ("http", "https") or not address.hostname:
            raise InputError(
                f"--base-url is '{settings.base_url}'; give an address that starts with https://."
            )
        self._settings, self._cache = settings, cache
        self._next_request = 0.0
        self.downloaded = self.cached = 0

    def pairs(self, operation: str) -> list[tuple[str, str]]:
        """The rows of a `list` or `link` reply."""
        rows = (line.partition("\t") for line in self.text(operation).splitlines())
        return [(first, second) for first, tab, second in rows if tab]

    def entries(self, identifiers: Sequence[str]) -> Iterator[list[str]]:
        """The lines of each entry that KEGG has."""
        for start in range(0, len(identifiers), ENTRIES_PER_REQUEST):
            reply = self.text("get/" + "+".join(identifiers[start : start + ENTRIES_PER_REQUEST]))
            yield from (entry.splitlines() for entry in reply.split("\n///") if entry.strip())

    def text(self, operation: str) -> str:
        """Empty if KEGG has nothing. That is not cached, since it may be a passing fault."""
        url = f"{self._settings.base_url.rstrip('/')}/{operation}"
        stored = self._cache / f"{hashlib.sha256(url.encode()).hexdigest()}.txt"
        if stored.is_file():
            self.cached += 1
            return stored.read_text(encoding="utf-8")
        reply = self._with_retries(url, flat_file=operation.startswith("get/"))
        self.downloaded += 1
        if reply:
            with Outputs() as outputs:
                outputs.path(stored).write_text(reply, encoding="utf-8")
        return reply

    def _with_retries(self, url: str, *, flat_file: bool) -> str:
        failures = 0
        while True:
            try:
                return _checked(self._request(url), flat_file=flat_file)
            except _TryAgain as failure:
                if failures == self._settings.retries:
                    raise InputError(
                        f"{url} failed ({failure}); run it again later to resume from {self._cache}."
                    ) from None
                time.sleep(min(max(failure.wait, FIRST_WAIT_SECONDS * 2**failures), LONGEST_WAIT_SECONDS))
                failures += 1

    def _request(self, url: str) -> str:
        time.sleep(max(0.0, self._next_request - time.monotonic()))
        self._next_request = time.monotonic() + PACE_MARGIN / self._settings.requests_per_second
        request = Request(url, headers={"User-Agent": f"mzbayes/{__version__}"})
        try:
            with urlopen(request, timeout=self._settings.timeout) as response:
                body: bytes = response.read(MAX_REPLY_BYTES)
                owed = response.length
        except HTTPError as error:
            with error:
                return _after_refusal(error, url)
        except (OSError, HTTPException) as error:
            raise _TryAgain(str(getattr(error, "reason", error))) from None
        if len(body) == MAX_REPLY_BYTES:
            raise InputError(f"{url} gave more than {MAX_REPLY_BYTES // MEGABYTE} MB; check --base-url.")
        if owed:
            raise _TryAgain("the reply was cut short")
        return body.decode("utf-8", "replace").strip()


def _after_refusal(error: HTTPError, url: str) -> str:
    status = f"HTTP {error.code}"
    if error.code == HTTPStatus.NOT_FOUND:
        return ""
    if error.code == HTTPStatus.BAD_REQUEST:
        raise BadRequest(f"{url} was refused ({status}); check --organism and --base-url.")
    if error.code in _PASSING or error.code >= HTTPStatus.INTERNAL_SERVER_ERROR:
        wait = error.headers.get("Retry-After", "")
        raise _TryAgain(status, float(wait) if wait.isdecimal() else 0)
    raise InputError(f"{url} was refused ({status}); check --base-url and your access to KEGG.")


def _checked(reply: str, *, flat_file: bool) -> str:
    """A proxy's page or half an entry must not get into the cache."""
    whole = reply.endswith("///") if flat_file else "\t" in reply.partition("\n")[0]
    if reply and (reply.startswith("<") or not whole):
        raise _TryAgain("the reply is cut short or not KEGG's")
    return reply
