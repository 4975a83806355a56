"""Formulas that come in series, which compound databases list only in part: lipids, and LC-MS background."""

from itertools import product

from mzbayes.chemistry.formula import Formula, parse_formula

# Each class without its chains: its formula is this, plus CH2 per carbon, less H2 per double bond.
_LIPIDS = {
    "fatty acid": ("O2", 0, range(6, 31), 6),
    "hydroxy fatty acid": ("O3", 0, range(6, 27), 5),
    "dicarboxylic acid": ("O4", -2, range(6, 25), 4),
    "fatty amide": ("NO", 1, range(10, 25), 3),
    "acylcarnitine": ("C7NO4", 13, range(2, 27), 4),
    "hydroxyacylcarnitine": ("C7NO5", 13, range(3, 21), 2),
    "dicarboxylic acylcarnitine": ("C7NO6", 11, range(3, 21), 2),
    "MG": ("C3O4", 6, range(12, 25), 6),
    "DG": ("C3O5", 4, range(24, 45), 8),
    "TG": ("C3O6", 2, range(36, 63), 12),
    "CE": ("C27O2", 44, range(14, 25), 6),
    "LPC": ("C8NO7P", 18, range(12, 27), 6),
    "LPC O-": ("C8NO6P", 20, range(14, 25), 2),
    "LPE": ("C5NO7P", 12, range(14, 25), 6),
    "LPA": ("C3O7P", 7, range(14, 23), 6),
    "LPG": ("C6O9P", 13, range(14, 23), 6),
    "LPI": ("C9O12P", 17, range(14, 23), 6),
    "LPS": ("C6NO9P", 12, range(14, 23), 6),
    "PC": ("C8NO8P", 16, range(26, 45), 9),
    "PC O-": ("C8NO7P", 18, range(30, 45), 8),
    "PE": ("C5NO8P", 10, range(28, 45), 9),
    "PE O-": ("C5NO7P", 12, range(32, 43), 8),
    "PA": ("C3O8P", 5, range(28, 41), 7),
    "PG": ("C6O10P", 11, range(28, 45), 9),
    "PI": ("C9O13P", 15, range(28, 43), 7),
    "PS": ("C6NO10P", 10, range(30, 45), 8),
    "Cer": ("NO3", 1, range(30, 45), 3),
    "HexCer": ("C6NO8", 11, range(32, 45), 3),
    "SM": ("C5N2O6P", 13, range(30, 45), 4),
    "MGDG": ("C9O10", 14, range(32, 39), 6),
    "DGDG": ("C15O15", 24, range(32, 39), 6),
}
# An end group, the unit that repeats, and how often.
_POLYMERS = {
    "polyethylene glycol": ("H2O", "C2H4O", range(3, 30)),
    "polypropylene glycol": ("H2O", "C3H6O", range(3, 20)),
    "cyclic siloxane": ("C2H6OSi", "C2H6OSi", range(2, 14)),
    "siloxanediol": ("H2O", "C2H6OSi", range(1, 10)),
    "alkylbenzene sulfonate": ("C6H6O3S", "CH2", range(9, 16)),
    "alkyl sulfate": ("H2O4S", "CH2", range(8, 19)),
}
# Each acid, and how many protons a metal can replace.
_ACIDS = {
    "formate": ("CH2O2", 1),
    "acetate": ("C2H4O2", 1),
    "chloride": ("HCl", 1),
    "sulfate": ("H2O4S", 2),
    "phosphate": ("H3O4P", 2),
    "carbonate": ("CH2O3", 2),
}
MOST_ACIDS_ALIKE = 12
MOST_ACIDS_MIXED = 4
MOST_FREE_PROTONS = 4


def series_formulas() -> list[tuple[str, str, dict[str, int]]]:
    """Each lipid's and polymer's series, its description, and its atoms."""
    return [*_lipids(), *_polymers()]


def _lipids() -> list[tuple[str, str, dict[str, int]]]:
    members = []
    for name, (head, hydrogens, lengths, most_bonds) in _LIPIDS.items():
        atoms = parse_formula(head).counts
        for carbons in lengths:
            series = f"{name}, {'odd' if carbons % 2 else 'even'} chains"
            for bonds in range(min(most_bonds, carbons // 3) + 1):
                chains = {"C": atoms.get("C", 0) + carbons, "H": hydrogens + 2 * (carbons - bonds)}
                members.append((series, f"{name} {carbons}:{bonds}".replace("- ", "-"), atoms | chains))
    return members


def _polymers() -> list[tuple[str, str, dict[str, int]]]:
    return [
        (name, name, (parse_formula(end) + parse_formula(unit) * count).counts)
        for name, (end, unit, counts) in _POLYMERS.items()
        for count in counts
    ]


def salt_clusters() -> list[tuple[str, str, dict[str, int]]]:
    """Acids of eluents and buffers, alone or in pairs, with sodium or potassium for most of their protons."""
    mixtures = [{name: count} for name in _ACIDS for count in range(1, MOST_ACIDS_ALIKE + 1)]
    counts = range(1, MOST_ACIDS_MIXED + 1)
    mixtures += [
        {one: first, other: second}
        for one, other, first, second in product(("formate", "acetate"), _ACIDS, counts, counts)
        if list(_ACIDS).index(one) < list(_ACIDS).index(other)
    ]
    members = []
    for mixture, metal in product(mixtures, ("Na", "K")):
        atoms = sum((parse_formula(_ACIDS[name][0]) * count for name, count in mixture.items()), Formula())
        protons = sum(_ACIDS[name][1] * count for name, count in mixture.items())
        name = f"{metal} {' and '.join(mixture)} cluster"
        for metals in range(max(protons - MOST_FREE_PROTONS, 1), protons + 1):
            series = name if protons - metals <= 1 else f"acid {name}"
            members.append((series, name, atoms.counts | {"H": atoms["H"] - metals, metal: metals}))
    return members
