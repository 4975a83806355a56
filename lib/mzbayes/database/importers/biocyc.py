"""MetaCyc and BioCyc attribute-value files: compounds.dat, reactions.dat, pathways.dat and classes.dat."""

import re
from collections import defaultdict
from pathlib import Path

from mzbayes.database.importers.records import (
    cross_references,
    plain_name,
    read_blocks,
    species_tag,
    synonym_list,
)
from mzbayes.database.importers.source import GENERIC, Harvest, Source
from mzbayes.runlog import RunLog

Frame = defaultdict[str, list[str]]

_HEADER = re.compile(r"#\s*(Organism|Species|Version):\s*(.*)")
_ELEMENT = re.compile(r"\((\S+) (\d+)\)")
_CHARGE = re.compile(r"\(\d+ (-?\d{1,2})\)")
_LINK = re.compile(r'\(\|?([\w-]+)\|? "([^"]*)"')
_PRIMARIES = re.compile(r"\(:(?:LEFT|RIGHT)-PRIMARIES ([^()]*)\)")
_SYMBOL = re.compile(r'\|[^|]*\||"[^"]*"|\S+')
_MULTI_ORGANISM = "metacyc"


def recognises(head: str) -> bool:
    return bool(re.search(r"^UNIQUE-ID - ", head, re.MULTILINE))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "BioCyc flat file", "BioCyc's terms")
    header: dict[str, str] = {}
    companion = "compounds.dat"
    for lines in read_blocks(path, "//", log):
        header |= {found[1]: found[2] for line in lines if line[:1] == "#" and (found := _HEADER.match(line))}
        frame = _frame(lines)
        if not frame["UNIQUE-ID"]:
            continue
        identifier, name = _bare(frame["UNIQUE-ID"][0]), plain_name("".join(frame["COMMON-NAME"][:1]))
        if frame["LEFT"] or frame["RIGHT"]:
            harvest.add_reaction(
                identifier, name, *([*map(_bare, frame[side])] for side in ("LEFT", "RIGHT"))
            )
        elif frame["REACTION-LIST"]:
            _add_pathway(harvest, identifier, name, frame)
            companion = "compounds.dat and reactions.dat"
        elif frame["CHEMICAL-FORMULA"] or frame["INCHI"] or frame["SMILES"]:
            _add_compound(harvest, identifier, name, frame)
        else:
            harvest.skip("class or other frame without a formula, equation or reaction list", identifier)
    harvest.version = header.get("Version", "").strip()
    organism = species_tag(header.get("Organism") or header.get("Species", ""))
    harvest.organism = "" if organism == _MULTI_ORGANISM else organism
    return harvest.finish(log, companion=f"{companion} of the same BioCyc database")


def _frame(lines: list[str]) -> Frame:
    """Comments (#), annotations of a value (^) and further lines of a text (/) are left out."""
    frame: Frame = defaultdict(list)
    for line in lines:
        attribute, separator, value = line.partition(" - ")
        if separator and line[0] not in "#^/":
            frame[attribute].append(value.strip())
    return frame


def _bare(symbol: str) -> str:
    return symbol.strip('|"')


def _add_compound(harvest: Harvest, identifier: str, name: str, frame: Frame) -> None:
    atoms = _ELEMENT.findall(" ".join(frame["CHEMICAL-FORMULA"]))
    symbols = ["Co" if symbol == "COBALT" else symbol.capitalize() for symbol, _ in atoms]
    if any(len(symbol) > 2 for symbol in symbols):
        harvest.skip(GENERIC, identifier)
        return
    links = [("metacyc", identifier), *_LINK.findall(" ".join(frame["DBLINKS"]))]
    record = {
        "id": identifier,
        "name": name,
        "formula": "".join(symbol + count for symbol, (_, count) in zip(symbols, atoms, strict=True)),
        "charge": sum(map(int, _CHARGE.findall(" ".join(frame["ATOM-CHARGES"])))),
        "inchi": "".join(frame["INCHI"][:1]),
        "inchikey": "".join(frame["INCHI-KEY"][:1]),
        "smiles": "".join(frame["SMILES"][:1]),
        "synonyms": synonym_list(frame["SYNONYMS"]),
    }
    harvest.add_compound(record | cross_references(links))


def _add_pathway(harvest: Harvest, identifier: str, name: str, frame: Frame) -> None:
    """A reaction's layout names its main compounds; without one, all that take part count."""
    harvest.add_pathway(identifier, name)
    laid_out = set()
    for layout in frame["REACTION-LAYOUT"]:
        if primaries := _SYMBOL.findall(" ".join(_PRIMARIES.findall(layout))):
            harvest.add_members(identifier, map(_bare, primaries))
            laid_out.add(_bare(layout.split()[0].lstrip("(")))
    harvest.add_steps(
        identifier, (step for step in map(_bare, frame["REACTION-LIST"]) if step not in laid_out)
    )
