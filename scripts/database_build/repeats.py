"""Records that would otherwise pass for isomers of the compounds that they repeat."""

import re
from collections import defaultdict

from database_build.catalogue import Catalogue, Entry
from database_build.naming import best_name
from database_build.wheels import BuildError, own_rows
from mzbayes.chemistry.formula import parse_formula

# Models give these the formula of one unit, or one that merely balances a reaction.
_NOT_A_SMALL_MOLECULE = re.compile(
    r"glycogen|starch|dextrin\b|mannan|glucan\b|amylose|cellulose|chitin|chitosan|oligosaccharide|redoxin|cytochrome"
    r"|protein|\bacp\b|trna|radical|-ring$|\(n[-+]?\d?\)| group$|unknown|hypothetical|biomass|^m_",
    re.I,
)
# A sugar's anomers and its open chain are one compound in solution.
_SUGAR_FORM = re.compile(r"(?:alpha|beta|aldehydo|keto)-(?=[dl]-)|(?:pyran|furan)(?=os)")
_FEWEST_SUGAR_OXYGENS = 4


def remove_repeats(catalogue: Catalogue) -> None:
    _merge_known_repeats(catalogue)
    _merge_undrawn(catalogue)
    _merge_namesakes(catalogue)


def _merge_known_repeats(catalogue: Catalogue) -> None:
    for row in own_rows("same_compounds.tsv"):
        entry = catalogue.named(row["name"])[0]
        repeats = [other for other in catalogue.named(row["repeat"]) if _may_repeat(other, entry)]
        if not repeats:
            raise BuildError(f"same_compounds.tsv: nothing called {row['repeat']} could be {row['name']}.")
        for repeat in repeats:
            catalogue.absorb(repeat, entry)


def _merge_undrawn(catalogue: Catalogue) -> None:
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


def _merge_namesakes(catalogue: Catalogue) -> None:
    """One name and formula make one entry. A listed L- or D- form also takes in the unspecified one."""
    namesakes = defaultdict(list)
    for entry in catalogue.entries:
        name = best_name(entry).lower().replace("ic acid", "ate")
        if parse_formula(entry.molecule.formula)["O"] >= _FEWEST_SUGAR_OXYGENS:
            name = _SUGAR_FORM.sub("", name)
        namesakes[name, entry.molecule.formula].append(entry)
    for (name, formula), entries in namesakes.items():
        listed = [entry for entry in entries if entry.prevalence]
        if listed and name.startswith(("l-", "d-")):
            skeleton = listed[0].molecule.inchikey[:14]
            rivals = [
                other
                for other in catalogue.with_skeleton(listed[0].molecule)
                if other.prevalence > listed[0].prevalence and other.common_name.lower()[2:] == name[2:]
            ]
            unspecified = [] if rivals else namesakes.get((name[2:], formula), [])
            entries = entries + [entry for entry in unspecified if entry.molecule.inchikey[:14] == skeleton]
        present = [entry for entry in entries if entry in catalogue.with_formula(formula)]
        present.sort(
            key=lambda entry: (entry.prevalence, bool(entry.molecule.inchikey), len(entry.collections)),
            reverse=True,
        )
        for repeat in present[1:]:
            if not repeat.prevalence:
                catalogue.absorb(repeat, present[0])


def _may_repeat(repeat: Entry, entry: Entry) -> bool:
    drawn_once = bool(entry.molecule.inchikey) and not repeat.molecule.inchikey
    return drawn_once and repeat.molecule.formula == entry.molecule.formula


def _unidentified(entry: Entry) -> bool:
    return not any(entry.ids(source) for source in ("kegg", "chebi", "humangem"))
