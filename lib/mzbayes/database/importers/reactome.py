"""Reactome's ChEBI2Reactome files, which have no header."""

import re
from collections import Counter
from pathlib import Path

from mzbayes.database.importers.records import read_lines, species_tag
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog

COMPANION = "ChEBI's SDF or OBO file (or a compound table with a 'chebi' column)"

# Gene numbers look like ChEBI's, but among compounds water, ATP, ADP or the proton is in the top ten.
_UBIQUITOUS = {"15377", "15378", "15422", "30616", "456216"}
_ROWS_TO_TELL = 5000
_ALL_METABOLISM = "-1430728"


def recognises(head: str) -> bool:
    return bool(re.match(r"\s*[^\t\n]+\tR-[A-Z]{3}-\d+\t(?:[^\t\n]*\t){3}", head))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "Reactome", "CC0")
    rows: Counter[str] = Counter()
    for line in filter(str.strip, read_lines(path)):
        cells = line.strip().split("\t")
        if len(cells) not in (6, 8):
            harvest.skip("not a row of 6 or 8 columns", cells[0])
            continue
        # The physical-entity files have two more columns after the first.
        pathway, _, name, _, species = cells[-5:]
        number = cells[0].removeprefix("CHEBI:")
        rows[number] += 1
        harvest.add_pathway(pathway, name.strip(), species_tag(species))
        harvest.add_members(pathway, [f"CHEBI:{number}"])
    commonest = {number for number, _ in rows.most_common(10)}
    if not all(map(str.isdecimal, commonest)) or (
        rows.total() > _ROWS_TO_TELL and not commonest & _UBIQUITOUS
    ):
        raise InputError(
            f"{path.name} maps genes or proteins to Reactome, not compounds; give ChEBI2Reactome.txt."
        )
    source = harvest.finish(log, companion=COMPANION)
    pathways = source.database.pathways
    if (count := pathways["organisms"].nunique()) > 1:
        log.note(f"{path.name} repeats its pathways for {count} organisms; choose one with --organism.")
    if pathways["pathway_id"].str.endswith(_ALL_METABOLISM).any():
        log.warn(
            f"{path.name} includes parent pathways such as 'Metabolism', which compete with their parts; "
            "for pathway activity, ChEBI2Reactome.txt (lowest level) is the better file."
        )
    return source
