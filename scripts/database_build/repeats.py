"""Records without a structure that would otherwise pass for isomers of the compounds that they repeat."""

import re

from database_build.catalogue import Catalogue, Entry
from database_build.wheels import BuildError, own_rows

# Models give these the formula of one unit, or one that merely balances a reaction.
_NOT_A_SMALL_MOLECULE = re.compile(
    r"glycogen|starch|dextrin\b|mannan|glucan\b|amylose|cellulose|chitin|chitosan|oligosaccharide|redoxin|cytochrome"
    r"|protein|\bacp\b|trna|radical|-ring$|\(n[-+]?\d?\)| group$|unknown|hypothetical|biomass|^m_",
    re.I,
)


def remove_repeats(catalogue: Catalogue) -> None:
    for row in own_rows("same_compounds.tsv"):
        entry = catalogue.named(row["name"])[0]
        repeats = [other for other in catalogue.named(row["repeat"]) if _may_repeat(other, entry)]
        if not repeats:
            raise BuildError(f"same_compounds.tsv: nothing called {row['repeat']} could be {row['name']}.")
        for repeat in repeats:
            catalogue.absorb(repeat, entry)

    for entry in [entry for entry in catalogue.entries if not entry.molecule.inchikey]:
        namesakes = [
            other for name in entry.names for other in catalogue.named(name) if _may_repeat(entry, other)
        ]
        if _NOT_A_SMALL_MOLECULE.search(next(iter(entry.names))):
            catalogue.remove(entry)
            catalogue.left_out["polymer, protein or radical with a made-up formula"] += 1
        elif namesakes:
            catalogue.absorb(entry, namesakes[0])
        elif _unidentified(entry) and any(
            _may_repeat(entry, other) for other in catalogue.with_formula(entry.molecule.formula)
        ):
            catalogue.remove(entry)
            catalogue.left_out["no structure or identifier, and the formula of a known compound"] += 1


def _may_repeat(repeat: Entry, entry: Entry) -> bool:
    drawn_once = bool(entry.molecule.inchikey) and not repeat.molecule.inchikey
    return drawn_once and repeat.molecule.formula == entry.molecule.formula


def _unidentified(entry: Entry) -> bool:
    return not any(entry.ids(source) for source in ("kegg", "chebi", "humangem"))
