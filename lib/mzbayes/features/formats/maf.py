"""MetaboLights' metabolite assignment files. Their rows are named by compound, and have no feature's id."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_named
from mzbayes.files.grid import Grid, name_key
from mzbayes.files.user_tables import find_column

STANDARD_COLUMNS = (
    *("database_identifier", "chemical_formula", "smiles", "inchi", "metabolite_identification"),
    *("fragmentation", "modifications", "charge", "taxid", "species", "database", "database_version"),
    *("reliability", "uri", "search_engine", "search_engine_score", "smallmolecule_abundance_sub"),
    *("smallmolecule_abundance_stdev_sub", "smallmolecule_abundance_std_error_sub"),
)


def read(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["mass_to_charge", "metabolite_identification"])) is None:
        return None
    # W4M uses these columns too, after a first one of identifiers.
    title = "a MetaboLights assignment file" if name_key(table.columns[0]) else "a W4M table"
    layout = guess(table, title, allows_massless_rows=True)
    standard = columns_named(table, *STANDARD_COLUMNS)
    charge = find_column(table, "charge")
    is_signed = charge is not None and table[charge].str.fullmatch(r"(?i)pos\w*|neg\w*|\+1?|-1|1[+-]|").all()
    return replace(
        layout,
        id=None if layout.id in standard else layout.id,
        polarity=layout.polarity or (charge if is_signed else None),
        adduct=find_column(table, "modifications") or layout.adduct,
        descriptive=standard,
    )
