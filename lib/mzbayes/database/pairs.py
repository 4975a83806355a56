"""Which substrates become which products. No source marks the main pairs, so they are estimated."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, pairs_equal
from mzbayes.chemistry.everyday import VALENCES, Composition
from mzbayes.chemistry.formula import parse_formula
from mzbayes.database.lists import join_lists
from mzbayes.database.model import Database
from mzbayes.remembering import remembered

MOST_PARTICIPANTS = 12  # Anything larger is a pool or a biomass equation.
COUPLE_WEIGHT = 0.05
UNKNOWN_SIDES_WEIGHT = 0.75
SMALLEST_WEIGHT = 0.02

_COENZYME_A = "C21H36N7O16P3S"
_ATP, _ADP, _AMP = "C10H16N5O13P3", "C10H15N5O10P2", "C10H14N5O7P"
_GTP, _GDP = "C10H16N5O14P3", "C10H15N5O11P2"
_ITP, _IDP = "C10H15N4O14P3", "C10H14N4O11P2"
_UTP, _UDP, _UMP = "C9H15N2O15P3", "C9H14N2O12P2", "C9H13N2O9P"
_CTP, _CDP, _CMP = "C9H16N3O14P3", "C9H15N3O11P2", "C9H14N3O8P"
_NAD, _NADP = ("C21H27N7O14P2", "C21H29N7O14P2"), ("C21H28N7O17P3", "C21H30N7O17P3")
_FAD, _FMN = ("C27H33N9O15P2", "C27H35N9O15P2"), ("C17H21N4O9P", "C17H23N4O9P")
_PAPS = "C10H15N5O13P2S"
_GLUTAMATE, _OXOGLUTARATE = "C5H9NO4", "C5H6O5"

# Known by formula, so that any database will do. These carry energy, electrons or a group ...
_CARRIER_COUPLES = (
    *((_ATP, _ADP), (_ATP, _AMP), (_GTP, _GDP), (_ITP, _IDP), (_CTP, _CDP), (_UTP, _UDP)),
    *(_NAD, _NADP, _FAD, _FMN),
    ("C10H16N5O12P3", "C10H15N5O9P2"),  # dATP
    ("C15H22N6O5S", "C14H20N6O5S"),  # S-adenosylmethionine
    (_PAPS, _ADP),  # PAP has the formula of ADP.
)
# ... and these do so only where the reaction has another substrate and product.
_DONOR_COUPLES = (
    (_GLUTAMATE, _OXOGLUTARATE),
    ("C5H10N2O3", _GLUTAMATE),  # Glutamine
    (_OXOGLUTARATE, "C4H6O4"),  # Succinate, in dioxygenases
    ("C3H5O6P", "C3H4O3"),  # Phosphoenolpyruvate
    ("C10H17N3O6S", "C20H32N6O12S2"),  # Glutathione
    ("C15H24N2O17P2", _UDP),  # UDP-hexoses
    ("C15H22N2O18P2", _UDP),  # UDP-glucuronate
    ("C14H22N2O16P2", _UDP),  # UDP-pentoses
    ("C15H24N2O16P2", _UDP),  # UDP-rhamnose
    ("C16H25N5O16P2", _GDP),  # GDP-hexoses
    ("C17H27N3O17P2", _UDP),  # UDP-N-acetylhexosamines
    ("C23H38N7O17P3S", _COENZYME_A),  # Acetyl-CoA
)
_BASE_NITROGENS = {
    **dict.fromkeys((_ATP, _ADP, _AMP, _GTP, _GDP, _ITP, _IDP, _PAPS, *_FAD, *_FMN), 4),
    **dict.fromkeys((_UTP, _UDP, _UMP, _CTP, _CDP, _CMP, *_NAD, *_NADP), 2),
}
CURRENCY_CARRIERS = (_ATP, _ADP, _AMP, *_NAD, *_NADP, *_FAD, _COENZYME_A)
ORGANIC = "C(?:[^a-z]|$)"
_CURRENCY = frozenset({"CO2", "CO", "CH2O3", "CHO3", _COENZYME_A})
_HEAVY = [column for column, symbol in enumerate(VALENCES) if symbol != "H"]
_NITROGEN = _HEAVY.index(list(VALENCES).index("N"))


@remembered
def reaction_pairs(database: Database) -> pd.DataFrame:
    """`source_id`, `target_id`, `weight` in (0, 1] and `reactions`: each pair once, without direction.

    A pair weighs more the more atoms the two can share, and less where either has a better partner in
    the reaction. Its weight is that of its best reaction.
    """
    compounds = database.compounds
    rows = pd.Index(compounds["id"]).get_indexer(pd.Index(database.reactions["compound_id"]))
    reaction, reaction_ids = pd.factorize(database.reactions["reaction_id"])
    parts = pd.DataFrame({"reaction": reaction, "row": rows, "side": database.reactions["side"].to_numpy()})
    parts = parts[rows >= 0].drop_duplicates()
    parts = parts[~parts.duplicated(["reaction", "row"], keep=False)]  # On both sides, it is unchanged.
    reaction = parts["reaction"].to_numpy()
    parts = parts[np.bincount(reaction)[reaction] <= MOST_PARTICIPANTS]
    used, compound = np.unique(parts["row"].to_numpy(), return_inverse=True)
    involved = compounds.iloc[used]
    reaction, side = parts["reaction"].to_numpy(), parts["side"].to_numpy()

    first, second, weight = _weighted_pairs(involved, reaction, compound, side)
    ids = involved["id"].array
    pairs = pd.DataFrame(
        {
            "source_id": ids[compound[first]],
            "target_id": ids[compound[second]],
            "weight": weight.round(4),
            "reactions": reaction_ids.array[reaction[first]],
        }
    )
    return _one_row_per_pair(pairs[pairs["weight"] >= SMALLEST_WEIGHT])


def _weighted_pairs(
    compounds: pd.DataFrame, reaction: Ints, compound: Ints, side: Ints
) -> tuple[Ints, Ints, Floats]:
    """Positions in the list of participants, and the weight of each pair within its reaction."""
    formulas = compounds["formula"]
    organic = formulas.str.contains(ORGANIC) | (formulas == "")
    main = (organic & ~formulas.isin(_CURRENCY)).to_numpy()[compound]
    first, second = pairs_equal(reaction, reaction)
    facing = (first < second) & (side[first] * side[second] <= 0)
    first, second = first[facing], second[facing]

    coupled = np.zeros(len(first), bool)
    for couples, others_needed in ((_CARRIER_COUPLES, 1), (_DONOR_COUPLES, 2)):
        found = _are_couples(formulas, compound[first], compound[second], couples)
        members = np.zeros(len(reaction), bool)
        members[first[found]] = members[second[found]] = True
        others = np.bincount(reaction, main & ~members)[reaction]
        # Alone, a carrier couple is still no sign of metabolism: its partner is a protein or a polymer.
        coupled |= found & ((others[first] >= others_needed) | (couples is _CARRIER_COUPLES))
        main &= ~(members & (others >= others_needed))
    of_note = (formulas != _COENZYME_A).to_numpy()[compound]
    coupled &= of_note[first] & of_note[second]

    atoms = _heavy_atoms(formulas)
    count = np.bincount(reaction, main)[reaction[first]]
    sideless = side[first] * side[second] == 0
    carbons = atoms[compound, 0]
    # Of three compounds, two whose carbons add up to those of the third are on one side.
    halves = 2 * (carbons[first] + carbons[second]) == np.bincount(reaction, carbons * main)[reaction[first]]
    together = sideless & (count == 3) & halves & (carbons[first] > 0)
    candidate = main[first] & main[second] & ~together
    # A nucleotide becomes only what can hold its base, even where its true partner is not listed.
    needed = formulas.map(_BASE_NITROGENS).fillna(0).to_numpy()[compound]
    nitrogens = np.where(carbons > 0, atoms[compound, _NITROGEN], np.inf)
    candidate &= (nitrogens[first] >= needed[second]) & (nitrogens[second] >= needed[first])

    similarity = candidate * _similarity(
        atoms, compounds["mass"].to_numpy(), compound[first], compound[second]
    )
    best = np.full(len(reaction), 1e-9)
    np.maximum.at(best, first, similarity)
    np.maximum.at(best, second, similarity)
    weight = np.sqrt(similarity) * (similarity / np.minimum(best[first], best[second])) ** 3
    weight *= np.where(sideless & (count > 2), UNKNOWN_SIDES_WEIGHT, 1)
    return first, second, np.where(coupled, COUPLE_WEIGHT, weight)


def _are_couples(
    formulas: "pd.Series[str]", first: Ints, second: Ints, couples: tuple[tuple[str, str], ...]
) -> Flags:
    listed = pd.Index(sorted({formula for couple in couples for formula in couple}))
    # The last row and column, which -1 selects, stand for every other formula.
    table = np.zeros((len(listed) + 1, len(listed) + 1), bool)
    for one, other in couples:
        table[listed.get_loc(one), listed.get_loc(other)] = True
    codes = listed.get_indexer(pd.Index(formulas))
    found: Flags = (table | table.T)[codes[first], codes[second]]
    return found


def _heavy_atoms(formulas: "pd.Series[str]") -> Ints:
    """Without coenzyme A, or every acyl-CoA would be more like another than like its own acid."""
    atoms = Composition.of(formulas).counts[:, _HEAVY]
    carrier = np.array([parse_formula(_COENZYME_A)[symbol] for symbol in VALENCES])[_HEAVY]
    atoms[(atoms >= carrier).all(axis=1)] -= carrier
    return atoms


def _similarity(atoms: Ints, masses: Floats, first: Ints, second: Ints) -> Floats:
    """The share of atoms in common, or the ratio of the masses where atoms are not known."""
    shared = np.minimum(atoms[first], atoms[second]).sum(axis=1)
    either = np.maximum(atoms[first], atoms[second]).sum(axis=1)
    by_mass = np.minimum(masses[first], masses[second]) / np.maximum(masses[first], masses[second])
    return np.where(shared > 0, shared / np.maximum(either, 1), by_mass)


def _one_row_per_pair(pairs: pd.DataFrame) -> pd.DataFrame:
    ends = ["source_id", "target_id"]
    source, target = pairs["source_id"], pairs["target_id"]
    pairs = pairs.assign(
        source_id=source.mask(source > target, target), target_id=target.mask(source > target, source)
    )
    pairs = pairs.sort_values([*ends, "weight", "reactions"], ascending=[True, True, False, True])
    opening = ~pairs.duplicated(ends)
    merged = pairs[opening].reset_index(drop=True)
    merged["reactions"] = join_lists(pairs["reactions"].set_axis(opening.cumsum() - 1), merged.index)
    return merged
