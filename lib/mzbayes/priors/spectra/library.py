"""Which candidates a library's entry is a spectrum of."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.database.identifiers import INCHIKEY, SKELETON_LENGTH
from mzbayes.database.lists import split_lists
from mzbayes.models.shared.forms import as_written_for
from mzbayes.priors.spectra.spectrum import Spectrum

# Libraries often give nominal precursors. The compound is known, so this only has to tell its ions apart.
_PRECURSOR_TOLERANCE = 0.6
_ID_FIELDS = ("compoundid", "kegg", "keggid", "hmdb", "hmdbid", "chebi", "chebiid")
_INCHIKEY = re.compile(INCHIKEY)
_GNPS_ION = re.compile(r"\s+(\[?\d?M[+-]\S*)$")


@dataclass(frozen=True)
class Target:
    """A candidate's `row`, and the precursor `mz` at which its feature has spectra.

    `other_ion` is set where that precursor is not the feature's own ion.
    """

    row: int
    feature: int
    mz: float
    other_ion: bool
    polarity: str
    adduct: str
    main_ion: bool
    charge: int


class Targets:
    """The candidates that a library could speak of, found by what its entries call their compounds."""

    def __init__(self, targets: list[Target], compounds: pd.DataFrame) -> None:
        """`compounds` has the compound of each target."""
        compounds = compounds.reset_index(drop=True)
        self._by_structure: dict[str, list[Target]] = defaultdict(list)
        for target, structure in zip(targets, compounds["structure"].tolist(), strict=True):
            self._by_structure[structure].append(target)
        self._keyed = set(compounds["structure"][compounds["inchikey"] != ""].tolist())
        self._mz = np.sort([target.mz for target in targets])
        distinct = compounds.drop_duplicates("id")
        references = [split_lists(distinct[column]) for column in ("kegg", "hmdb", "chebi")]
        self._by_id = _structures(distinct, distinct["id"], *references)
        self._by_name = _structures(distinct, distinct["name"])
        self._by_synonym = _structures(distinct, split_lists(distinct["synonyms"]))

    def of(self, entry: Spectrum) -> Iterator[Target]:
        precursor = entry.precursor
        low, high = np.searchsorted(
            self._mz, [precursor - _PRECURSOR_TOLERANCE, precursor + _PRECURSOR_TOLERANCE]
        )
        if (low == high and not math.isnan(precursor)) or not entry.is_fragmentation:
            return
        for structure in sorted(self._structures_of(entry)):
            for target in self._by_structure[structure]:
                if _same_ion(entry, precursor, target):
                    yield target

    def _structures_of(self, entry: Spectrum) -> set[str]:
        skeleton = _skeleton(entry)
        if skeleton in self._keyed:
            return {skeleton}
        ids = (entry.text(field).casefold() for field in _ID_FIELDS)
        found = {structure for key in ids for structure in self._by_id.get(key, ())}
        if found:
            return found
        name = _GNPS_ION.sub("", entry.text("name", "compoundname", "title")).casefold()
        found = self._by_name.get(name) or self._by_synonym.get(name, set())
        # A name counts for nothing against a structure.
        return found - self._keyed if skeleton else found


def _structures(compounds: pd.DataFrame, *keys: "pd.Series[str]") -> dict[str, set[str]]:
    index: dict[str, set[str]] = defaultdict(set)
    joined = pd.concat(keys)
    for key, structure in zip(joined.tolist(), compounds["structure"][joined.index].tolist(), strict=True):
        if key:
            index[key.casefold()].add(structure)
    return index


def _skeleton(entry: Spectrum) -> str:
    """The first block of the entry's InChIKey, worked out if need be; empty if it has no structure."""
    if found := _INCHIKEY.search(entry.text("inchikey", "inchiaux")):
        return found[0][:SKELETON_LENGTH]
    inchi, smiles = entry.text("inchi").rpartition("InChI=")[2], entry.text("smiles")
    if not (inchi + smiles and (inchi + smiles).isascii()):
        return ""
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        key = Chem.rdinchi.InchiToInchiKey(f"InChI={inchi}") if inchi.startswith("1") else ""
        if not key and smiles and (molecule := Chem.MolFromSmiles(smiles)):
            key = Chem.MolToInchiKey(molecule)
    return str(key or "")[:SKELETON_LENGTH]


def _same_ion(entry: Spectrum, precursor: float, target: Target) -> bool:
    if entry.polarity not in ("", target.polarity) and target.polarity != "neutral":
        return False
    if not math.isnan(precursor):
        return abs(precursor - target.mz) <= _PRECURSOR_TOLERANCE
    if target.other_ion:
        return False
    if form := entry.ion_form:
        return as_written_for(form, target.charge) == parse_ion_form(target.adduct)
    return target.main_ion
