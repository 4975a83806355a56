"""Features against compounds in their ion forms, for any model.

Candidates in short form have one row per feature and ion: `feature` and `compound` (row numbers), `form` (as
searched), `adduct` (as it is for that compound), `isotope`, `ion_formula`, `theoretical_mz`, `abundance`
and `main_ion`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, pairs_equal, pairs_within, texts_at
from mzbayes.chemistry.compositions import Elements
from mzbayes.chemistry.ions import IonForm, main_ion, parse_ion_form
from mzbayes.chemistry.isotopes import isotope_patterns
from mzbayes.database.lists import split_lists
from mzbayes.errors import InputError
from mzbayes.models.shared.forms import as_written_for, polarity_of
from mzbayes.tables.candidates import combined_codes


@dataclass(frozen=True)
class Windows:
    """The m/z range to search around some features, given by their rows."""

    rows: Ints
    lows: Floats
    highs: Floats

    @classmethod
    def around(cls, mz: Floats, ppm: float, floor: float) -> "Windows":
        half = np.maximum(mz * ppm * 1e-6, floor)
        return cls(np.arange(len(mz)), mz - half, mz + half)

    def where(self, kept: "pd.Series[bool] | np.ndarray") -> "Windows":
        chosen = np.asarray(kept, bool)
        return Windows(self.rows[chosen], self.lows[chosen], self.highs[chosen])

    def holding(self, mz: Floats) -> tuple[Ints, Ints]:
        """Every pair of a feature's row and the position of an m/z in its window."""
        windows, positions = pairs_within(self.lows, self.highs, mz)
        return self.rows[windows], positions


@dataclass(frozen=True)
class _Search:
    """Compounds that take one form. `adduct` allows for their own charge."""

    form: IonForm
    adduct: IonForm
    compounds: Ints


def match_ions(
    windows: Windows,
    polarities: "pd.Series[str]",
    compounds: pd.DataFrame,
    forms: Mapping[str, Sequence[IonForm]],
    *,
    own_forms: bool = True,
) -> pd.DataFrame:
    """Monoisotopic candidates, in the forms of each polarity and, with `own_forms`, those of each compound.

    `windows` and `polarities` have one entry per feature. Without `own_forms`, any label that `forms`
    knows may stand for a polarity.
    """
    masses = compounds["mass"].to_numpy(float)
    searches: list[_Search] = []
    found = [np.empty((3, 0), np.int64)]
    for polarity, shared in forms.items():
        own_windows = windows.where(polarities == polarity)
        for search in _searches(compounds, polarity, shared, own_forms):
            adduct = search.adduct
            mz = (adduct.multimer * masses[search.compounds] + adduct.mass_shift) / adduct.divisor
            features, positions = own_windows.holding(mz)
            found.append(
                np.stack([features, search.compounds[positions], np.full_like(features, len(searches))])
            )
            searches.append(search)
    return _described(np.concatenate(found, axis=1), searches, compounds, own_forms)


def match_isotopologues(
    candidates: pd.DataFrame,
    windows: Windows,
    polarities: "pd.Series[str]",
    resolution: float,
    min_abundance: float,
    related: Callable[[Ints, Ints], Flags],
) -> pd.DataFrame:
    """Candidates for the other isotope peaks of the ions in `candidates`.

    `related` says whether features, given by row, may be the monoisotopic peak and its isotopologue.
    """
    ions = candidates[candidates["ion_formula"] != ""]
    feature, species = ions["feature"].to_numpy(), combined_codes(ions["ion_formula"], ions["adduct"])
    peaks = _isotope_peaks(ions.iloc[np.unique(species, return_index=True)[1]], resolution, min_abundance)
    # Isomers share their peaks, so features are paired once for each species that they could be.
    sighting = combined_codes(species, feature)
    seen = np.unique(sighting, return_index=True)[1]
    heavy, peak = windows.holding(peaks["theoretical_mz"].to_numpy())
    pair, light = pairs_equal(peaks["species"].to_numpy()[peak], species[seen])
    heavy, peak, polarity = heavy[pair], peak[pair], combined_codes(polarities)
    kept = (polarity[feature[seen[light]]] == polarity[heavy]) & related(feature[seen[light]], heavy)
    pair, parents = pairs_equal(light[kept], sighting)
    heavy, peak = heavy[kept][pair], peak[kept][pair]
    once = ~pd.Index(combined_codes(heavy, peak, ions["compound"].to_numpy()[parents])).duplicated()
    described = {name: peaks[name].array.take(peak[once]) for name in peaks.columns.drop("species")}
    return (
        ions.iloc[parents[once]].assign(feature=heavy[once], main_ion=0, **described).reset_index(drop=True)
    )


def _isotope_peaks(ions: pd.DataFrame, resolution: float, min_abundance: float) -> pd.DataFrame:
    peaks = isotope_patterns(*Elements.read(ions["ion_formula"].array), resolution, min_abundance)
    adduct, texts = pd.factorize(ions["adduct"])
    divisor = np.array([parse_ion_form(text).divisor for text in texts], float)[adduct[peaks.ion]]
    mz = ions["theoretical_mz"].to_numpy()[peaks.ion] + peaks.mass_shift / divisor
    label = texts_at(peaks.labels, peaks.label)
    return pd.DataFrame(
        {"species": peaks.ion, "isotope": label, "theoretical_mz": mz, "abundance": peaks.abundance}
    )


def form_terms(forms: Sequence[IonForm]) -> Floats:
    """Three rows, so that m/z = (first * mass + second) / third."""
    return (
        np.array([(form.multimer, form.mass_shift, form.divisor) for form in forms], float).reshape(-1, 3).T
    )


def _searches(
    compounds: pd.DataFrame, polarity: str, shared: Sequence[IonForm], own_forms: bool
) -> Iterator[_Search]:
    by_mass = np.argsort(compounds["mass"].to_numpy(), kind="stable")
    charges = compounds["charge"].to_numpy()
    for charge in np.unique(charges).tolist():
        rows = by_mass[charges[by_mass] == charge]
        for form in shared:
            yield _Search(form, form.of_charged(charge), rows)
    if own_forms:
        for column in ("adducts", "main"):
            yield from _listed_forms(compounds, column, polarity, known=shared)


def _listed_forms(
    compounds: pd.DataFrame, column: str, polarity: str, known: Sequence[IonForm] = ()
) -> Iterator[_Search]:
    if polarity == "neutral":
        return
    cells = compounds[f"{column}_{polarity}"].reset_index(drop=True)
    texts = split_lists(cells[cells != ""])
    listed = pd.DataFrame({"text": texts, "charge": compounds["charge"].to_numpy()[texts.index]})
    for _, group in listed.groupby(["text", "charge"]):
        rows, text, charge = group.index.to_numpy(), group["text"].iloc[0], int(group["charge"].iloc[0])
        place = f"The database's compound '{compounds['id'].iloc[rows[0]]}', column {column}_{polarity}"
        try:
            form = parse_ion_form(text)
        except InputError as error:
            raise InputError(f"{place}: {error}.") from None
        if polarity_of(form) != polarity:
            raise InputError(f"{place}: {form} is not a {polarity} ion; correct or remove it.")
        if charge or form not in known:
            yield _Search(form, as_written_for(form, charge), rows)


def _described(
    found: Ints, searches: Sequence[_Search], compounds: pd.DataFrame, own_forms: bool
) -> pd.DataFrame:
    spellings: dict[IonForm, int] = {}
    numbers = np.array([spellings.setdefault(s.adduct, len(spellings)) for s in searches], np.int64)
    adducts = list(spellings)
    feature, compound, search = found
    adduct = numbers[search]
    atoms, possible = ion_formulas(compounds["formula"].iloc[compound], adduct, adducts)
    multimer, shift, divisor = form_terms(adducts)[:, adduct]
    candidates = pd.DataFrame(
        {
            "feature": feature,
            "compound": compound,
            "form": texts_at([str(s.form) for s in searches], search),
            "adduct": texts_at(list(map(str, adducts)), adduct),
            "isotope": "",
            "ion_formula": atoms,
            "theoretical_mz": (multimer * compounds["mass"].to_numpy()[compound] + shift) / divisor,
            "abundance": 1.0,
            "main_ion": _is_main(compounds, compound, adduct, spellings, own_forms).astype(np.int64),
        }
    )
    repeated = pd.Index(combined_codes(feature, compound, adduct)).duplicated()
    return candidates.iloc[np.flatnonzero(possible & ~repeated)].reset_index(drop=True)


def _is_main(
    compounds: pd.DataFrame, compound: Ints, adduct: Ints, numbers: Mapping[IonForm, int], own_forms: bool
) -> np.ndarray:
    main = np.zeros(len(compound), bool)
    for polarity in {polarity_of(form) for form in numbers}:
        searches = list(_searches(compounds, polarity, [main_ion(polarity)], own_forms=False))
        searches += _listed_forms(compounds, "main", polarity) if own_forms else ()
        main_forms = np.full(len(compounds), -1)
        for search in searches:
            main_forms[search.compounds] = numbers.get(search.adduct, -1)
        main |= main_forms[compound] == adduct
    return main


def ion_formulas(
    formulas: "pd.Series[str]", adduct: Ints, adducts: Sequence[IonForm]
) -> tuple["pd.Series[str]", np.ndarray]:
    """Each ion's atoms, and whether its molecule has what the form loses."""
    codes, texts = pd.factorize(formulas)
    pairs, ion = np.unique(codes * len(adducts) + adduct, return_inverse=True)
    molecule, form = np.divmod(pairs, max(len(adducts), 1))
    changes = [entry.change for entry in adducts]
    elements, molecules = Elements.read(texts.array, changes)
    multimers = np.array([entry.multimer for entry in adducts], np.int16)
    counts = molecules[molecule] * multimers[form, None] + elements.counts(changes)[form]
    possible = (counts >= 0).all(axis=1) & counts.any(axis=1)
    has_formula = np.count_nonzero(molecules, axis=1)[molecule] > 0
    # Of a compound with a mass alone, only hydrogen can be taken for granted.
    loses_little = np.array([all(n > 0 or s == "H" for s, n in change.atoms) for change in changes], bool)
    written = np.flatnonzero(possible & has_formula)
    positions = np.full(len(pairs), -1)
    positions[written] = np.arange(len(written))
    allowed = np.where(has_formula, possible, loses_little[form])
    return texts_at(elements.texts(counts[written]), positions[ion]), allowed[ion]
