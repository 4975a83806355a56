"""MetaboScape's export for GNPS, and its feature and bucket tables."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.errors import InputError
from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_named, columns_up_to
from mzbayes.features.polarity import polarity_of_ion
from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column, numbers

TITLE = "a MetaboScape table"
MZ, POLARITY = "m/z of PEPMASS as ADDUCT", "ADDUCT's sign"
LAST_DESCRIPTIVE = ("PEPMASS", "SIGMA_SCORE", "MOLECULAR_FORMULA", "ADDUCT", "KEGG", "CAS", "MaxIntensity")
DESCRIPTIVE = ("Mob. 1/K0", "mSigma", "AQ", "Flags", "Include", "Boxplot", "MS/MS", "Size")
# A formula's mass within this many daltons of PEPMASS shows that PEPMASS is neutral.
SAME_MASS = 0.1
JUDGED_FORMULAS = 50


def read_gnps_export(grid: Grid) -> Layout | None:
    """The same headers mean m/z and minutes in early versions, and neutral masses and seconds later."""
    if (table := grid.table_with(["FEATURE_ID", "RT", "PEPMASS"])) is None:
        return None
    mass = columns_named(table, "PEPMASS")[0]
    layout = replace(
        guess(table, TITLE), mz=mass, masses="mz", descriptive=columns_up_to(table, *LAST_DESCRIPTIVE)
    )
    if layout.adduct is None:
        return replace(layout, masses="neutral", masses_settled=False)
    adducts = table[layout.adduct].str.removeprefix("ION=")
    table = table.assign(**{layout.adduct: adducts, POLARITY: adducts.map(polarity_of_ion)})
    layout = replace(layout, table=table, polarity=POLARITY, masses_settled=True)
    masses = numbers(table, mass, grid.path)
    if not _are_neutral(table, masses, adducts):
        return layout
    ions = _ion_masses(masses, adducts)
    known = ~np.isnan(ions)
    table = table.assign(
        **{
            MZ: table[mass].mask(known, ions.round(6).astype(str)),
            POLARITY: table[POLARITY].where(known, "neutral"),
        }
    )
    remark = "has neutral masses under PEPMASS, so each m/z was worked out from its ADDUCT."
    return replace(layout, table=table, mz=MZ, rt_unit="seconds", notes=(remark,))


def read_table(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["m/z meas."], ["M meas."], ["Bucket label", "m/z"])) is None:
        return None
    label = find_column(table, "Bucket label")
    layout = replace(guess(table, TITLE), descriptive=columns_named(table, *DESCRIPTIVE))
    layout = replace(layout, id=label or find_column(table, "ID"), adduct=find_column(table, "Ions"))
    if label is None or layout.mz is None:
        return layout
    # A label such as "376.13943 Da 157.51 s" holds the neutral mass, which the column m/z may only repeat.
    labelled = layout.table[label].str.extract(r"^([0-9]+\.[0-9]+) ?Da", expand=False).astype(float)
    repeats = np.abs(labelled - numbers(layout.table, layout.mz, grid.path)) < SAME_MASS
    return replace(layout, masses="neutral") if repeats.mean() > 0.9 else layout


def _are_neutral(table: pd.DataFrame, masses: Floats, adducts: "pd.Series[str]") -> bool:
    from mzbayes.chemistry.formula import parse_formula

    column = find_column(table, "MOLECULAR_FORMULA")
    formulas = np.array([] if column is None else table[column].tolist())
    agree = []
    for row in np.flatnonzero(formulas != "")[:JUDGED_FORMULAS] if len(formulas) else []:
        with suppress(InputError):
            # Some versions write counts as C6.0H12.0O6.0.
            formula = parse_formula(re.sub(r"\.0(?!\d)", "", formulas[row]))
            agree.append(abs(formula.mass - masses[row]) < SAME_MASS)
    if agree:
        return bool(np.mean(agree) > 0.5)
    # The early versions write [M+H]1+.
    return not adducts.str.contains(r"\]1[+-]").any()


def _ion_masses(masses: Floats, adducts: "pd.Series[str]") -> Floats:
    from mzbayes.chemistry.ions import parse_ion_form

    ions = np.full(len(masses), np.nan)
    for adduct in adducts.unique():
        with suppress(InputError):
            form = parse_ion_form(adduct)
            rows = (adducts == adduct).to_numpy()
            if form.charge:
                ions[rows] = [form.mz(mass) for mass in masses[rows]]
    return ions
