"""Structure identifiers and cross-references, each in one spelling."""

import pandas as pd

from mzbayes.database.lists import join_lists, split_lists

INCHIKEY = "[A-Z]{14}-[A-Z]{10}-[A-Z]"
SKELETON_LENGTH = 14

_SEPARATORS = r"[;,| ]+"


def clean_inchis(cells: "pd.Series[str]") -> "pd.Series[str]":
    """With the `InChI=` prefix; empty where the cell is no InChI."""
    prefixed = cells.mask(cells.str.match("1S?/"), "InChI=" + cells)
    return prefixed.where(prefixed.str.fullmatch("InChI=1S?/[!-~]+"), "")


def clean_inchikeys(cells: "pd.Series[str]") -> "pd.Series[str]":
    bare = cells.str.upper().str.removeprefix("INCHIKEY=")
    return bare.where(bare.str.fullmatch(INCHIKEY), "")


def inchikeys_of(inchis: "pd.Series[str]") -> "pd.Series[str]":
    """A key is a hash of the text, so no molecule is parsed."""
    if inchis.empty:
        return inchis
    from rdkit import rdBase
    from rdkit.Chem import rdinchi

    with rdBase.BlockLogs():
        keys = [rdinchi.InchiToInchiKey(inchi) for inchi in inchis.tolist()]
    return pd.Series(keys, index=inchis.index, dtype=str)


def inchis_of(smiles: "pd.Series[str]") -> "pd.Series[str]":
    """Empty where the SMILES cannot be read or has a wildcard atom."""
    if smiles.empty:
        return smiles
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        molecules = (None if "*" in text else Chem.MolFromSmiles(text) for text in smiles.tolist())
        inchis = [Chem.rdinchi.MolToInchi(molecule)[0] if molecule else "" for molecule in molecules]
    return pd.Series(inchis, index=smiles.index, dtype=str)


def clean_cross_references(compounds: pd.DataFrame) -> pd.DataFrame:
    """`kegg` as C00031, `chebi` as CHEBI:4167 and `hmdb` as HMDB0000122; an id of that kind comes first."""
    ids = compounds["id"]

    def items(column: str, as_id: str) -> "pd.Series[str]":
        listed = split_lists(compounds[column][compounds[column] != ""], _SEPARATORS)
        both: pd.Series[str] = pd.concat([ids[ids.str.fullmatch(as_id, case=False)], listed])
        return both.str.upper()

    kegg = items("kegg", r"(?:(?:cpd|kegg):)?C\d{5}|(?:dr:)?D\d{5}").str.replace("^.*:", "", regex=True)
    chebi = items("chebi", r"CHEBI[:_]\d+").str.replace(r"^(?:CHEBI[:_]?)+|\.0$", "", regex=True)
    hmdb = items("hmdb", r"HMDB\d{5,7}").str.replace("^(?:HMDB:?)+", "", regex=True)
    return compounds.assign(
        kegg=join_lists(kegg[kegg.str.fullmatch(r"[CDG]\d{5}")], ids.index),
        chebi=join_lists("CHEBI:" + chebi[chebi.str.fullmatch(r"\d+")], ids.index),
        hmdb=join_lists("HMDB" + hmdb[hmdb.str.fullmatch(r"\d+")].str.zfill(7), ids.index),
    )
