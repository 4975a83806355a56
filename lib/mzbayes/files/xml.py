"""Streaming XML that expands no entities and loads nothing from outside."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.parsers import expat

from mzbayes.errors import InputError
from mzbayes.files import limits
from mzbayes.files.opening import open_text

CHUNK_CHARACTERS = 1 << 16


def iter_elements(path: Path, local_names: Collection[str]) -> Iterator[Element]:
    """Each outermost element with one of these names, whole, with namespaces taken off tags and attributes.

    Everything else is dropped as it is read, so memory holds one element at a time.
    """
    ancestors: list[Element] = []
    wanted: Element | None = None
    for event, element in _events(path):
        if event == "start":
            _drop_namespaces(element)
            ancestors.append(element)
            if len(ancestors) > limits.MAX_XML_DEPTH:
                raise InputError(
                    f"{path.name} nests elements deeper than the limit of {limits.MAX_XML_DEPTH}; "
                    "check that it is the right file."
                )
            if wanted is None and element.tag in local_names:
                wanted = element
            continue
        ancestors.pop()
        if element is wanted:
            wanted = None
            yield element
        if wanted is None and ancestors:
            del ancestors[-1][:]


def root_name(path: Path) -> str | None:
    """The local name of the root element, or None if the file is not XML."""
    with open_text(path) as stream:
        if not stream.read(1000).lstrip().startswith("<"):
            return None
    try:
        return next((element.tag.rpartition("}")[2] for _, element in _events(path)), None)
    except _Malformed:
        return None


def text_of(parent: Element, child: str) -> str:
    return (parent.findtext(child) or "").strip()


class _Malformed(InputError):
    pass


class _Prolog:
    """Reads ahead of the real parser as far as the root element, since entities are declared before it."""

    def __init__(self, path: Path) -> None:
        self._path, self._passed = path, False
        self._parser = expat.ParserCreate()
        self._parser.EntityDeclHandler = self._refuse
        self._parser.StartElementHandler = self._finish

    def check(self, text: str) -> None:
        if self._passed:
            return
        try:
            self._parser.Parse(text)
        except expat.ExpatError:
            if not self._passed:
                raise

    def _finish(self, *_: Any) -> None:
        self._passed = True

    def _refuse(self, *_: Any) -> None:
        raise InputError(
            f"{self._path.name} declares XML entities, which are not expanded; remove its DOCTYPE section."
        )


def _events(path: Path) -> Iterator[tuple[str, Element]]:
    prolog = _Prolog(path)
    parser: XMLPullParser[Element] = XMLPullParser(events=("start", "end"))
    with open_text(path) as stream:
        text = stream.read(CHUNK_CHARACTERS).lstrip()
        try:
            while text:
                prolog.check(text)
                parser.feed(text)
                yield from cast(Iterator[tuple[str, Element]], parser.read_events())
                text = stream.read(CHUNK_CHARACTERS)
            parser.close()
            yield from cast(Iterator[tuple[str, Element]], parser.read_events())
        except (ParseError, expat.ExpatError) as error:
            raise _Malformed(
                f"{path.name} is damaged or cut short: its XML fails with '{error}'; copy or export it again."
            ) from None


def _drop_namespaces(element: Element) -> None:
    element.tag = element.tag.rpartition("}")[2]
    if element.attrib:
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
