import gzip

import pytest

from mzbayes.errors import InputError
from mzbayes.files.xml import iter_elements, root_name

DOCUMENT = '<a xmlns="urn:a" xmlns:f="urn:f"><x/><b f:id="1">é<b/></b><y><b f:id="2">&amp;</b></y></a>'


def elements(tmp_path, content):
    path = tmp_path / "dataset_1.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return list(iter_elements(path, ["b"]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_outermost_elements_come_whole_and_without_namespaces(tmp_path, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>{DOCUMENT}'
    found = elements(tmp_path, gzip.compress(text.encode(encoding)))
    assert [(each.get("id"), each.text, len(each)) for each in found] == [("1", "é", 1), ("2", "&", 0)]
    assert root_name(tmp_path / "dataset_1.dat") == "a"


@pytest.mark.parametrize("padding", [0, 100_000])
@pytest.mark.parametrize("entity", ['"text"', 'SYSTEM "other.txt"'])
def test_entities_are_refused(tmp_path, entity, padding):
    with pytest.raises(InputError, match="entities"):
        elements(tmp_path, f"<!--{' ' * padding}--><!DOCTYPE a [<!ENTITY e {entity}>]><a><b>&e;</b></a>")


def test_an_outside_definition_is_not_loaded(tmp_path):
    definition = tmp_path / "a.dtd"
    definition.write_text('<!ATTLIST b loaded CDATA "yes">')
    assert elements(tmp_path, f'<!DOCTYPE a SYSTEM "{definition}"><a><b/></a>')[0].attrib == {}


@pytest.mark.parametrize(
    ("text", "words"), [(DOCUMENT[:-9], "cut short"), ("<a>" * 500, "deeper")], ids=range(2)
)
def test_bad_documents_are_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        elements(tmp_path, text)
