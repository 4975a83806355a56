"""Human-GEM: human compounds, reactions and the subsystems that group them."""

from collections import Counter, defaultdict
from contextlib import suppress
from urllib.parse import unquote
from xml.etree import ElementTree

from database_build.catalogue import Catalogue, Entry, Reaction, of_same_atoms
from database_build.molecules import UnusableError, from_charged_formula, from_structure
from database_build.wheels import Wheels

_FBC = "{http://www.sbml.org/sbml/level3/version1/fbc/version2}"
_GROUPS = "{http://www.sbml.org/sbml/level3/version1/groups/version1}"
_RESOURCE = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}resource"
_SOURCES = {
    "kegg.compound": "kegg",
    "chebi": "chebi",
    "hmdb": "hmdb",
    "lipidmaps": "lipidmaps",
    "pubchem.compound": "pubchem",
    "bigg.metabolite": "bigg",
    "metanetx.chemical": "metanetx",
}
_NOT_CHEMISTRY = ("Artificial", "Exchange", "Pool", "Transport", "Protein assembly", "Protein degradation")


def read_model(wheels: Wheels) -> ElementTree.Element:
    return ElementTree.fromstring(wheels.read("humangemlib", "humangemlib/Human-GEM.xml"))


def add_compounds(catalogue: Catalogue, model: ElementTree.Element) -> None:
    # The last letter of an id is the compartment.
    compounds = {species.attrib["id"][:-1]: species for species in model.iterfind(".//{*}species")}
    for compound, species in compounds.items():
        _add_compound(catalogue, compound, species)


def read_subsystems(catalogue: Catalogue, model: ElementTree.Element) -> dict[str, list[Reaction]]:
    reactions = {
        element.get("id"): _reaction(element, catalogue) for element in model.iterfind(".//{*}reaction")
    }
    subsystems = defaultdict(list)
    for group in model.iter(f"{_GROUPS}group"):
        name = group.attrib[f"{_GROUPS}name"].strip()
        if not name.startswith(_NOT_CHEMISTRY):
            subsystems[name] += [
                reactions[member.get(f"{_GROUPS}idRef")] for member in group.iter(f"{_GROUPS}member")
            ]
    return subsystems


def _add_compound(catalogue: Catalogue, compound: str, species: ElementTree.Element) -> None:
    name = species.attrib["name"]
    try:
        molecule = from_charged_formula(
            species.get(f"{_FBC}chemicalFormula", ""), int(species.get(f"{_FBC}charge", 0)), name
        )
    except UnusableError as reason:
        catalogue.left_out[str(reason)] += 1
        return
    xrefs = []
    for item in species.iterfind(".//{*}li"):
        namespace, _, accession = item.attrib[_RESOURCE].partition("identifiers.org/")[2].partition("/")
        if namespace in _SOURCES:
            xrefs.append(f"{_SOURCES[namespace]}:{accession.removeprefix('CHEBI:')}")
        elif namespace == "inchi":
            with suppress(UnusableError):
                drawn = from_structure(unquote(accession), name)
                molecule = drawn if drawn.formula == molecule.formula else molecule

    found = [entry for xref in xrefs for entry in catalogue.with_xref(xref)]
    found += 2 * (catalogue.named(name)[:1] + catalogue.with_inchikey(molecule))
    votes = Counter(of_same_atoms(found, molecule.formula))
    # Another number of hydrogens is another compound, unless it is the one proton of a cation.
    fitting = [
        entry
        for entry in votes
        if entry.molecule.formula == molecule.formula or entry.molecule.charge or molecule.charge
    ]
    entry = max(fitting, key=lambda entry: (votes[entry], len(entry.collections)), default=None)
    entry = entry or catalogue.add(compound, molecule)
    if molecule.inchikey and not entry.molecule.inchikey and not catalogue.with_inchikey(molecule):
        catalogue.give_structure(entry, molecule)
    # Where an entry has several KEGG ids, the model's is the everyday one.
    entry.xrefs.sort(
        key=lambda xref: not (xref.startswith("kegg:") and xref in xrefs) or "Human-GEM" in entry.collections
    )
    unclaimed = [xref for xref in xrefs if not catalogue.with_xref(xref)]
    catalogue.describe(entry, "Human-GEM", [name], [f"humangem:{compound}", *unclaimed])
    entry.collections |= {"Human-GEM", *(["HMDB"] if entry.ids("hmdb") else [])}
    entry.organisms |= {"human", "mouse"}


def _reaction(element: ElementTree.Element, catalogue: Catalogue) -> Reaction:
    sides: dict[Entry, int] = {}
    for side, role in ((-1, "Reactants"), (1, "Products")):
        for reference in element.iterfind(f"{{*}}listOf{role}/*"):
            for entry in catalogue.with_xref(f"humangem:{reference.attrib['species'][:-1]}"):
                sides[entry] = side if sides.get(entry, side) == side else 0
    return Reaction(element.attrib["id"], element.get("name", ""), sides)
