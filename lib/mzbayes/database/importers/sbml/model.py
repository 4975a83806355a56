"""SBML levels 2 and 3: metabolic models, with or without the fbc and groups packages."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from mzbayes.database.importers.records import species_tag
from mzbayes.database.importers.sbml.charges import with_known_charges
from mzbayes.database.importers.sbml.species import compounds_of, label, notes_of, species_record
from mzbayes.database.importers.source import GENERIC, Harvest, Source
from mzbayes.database.pairs import MOST_PARTICIPANTS
from mzbayes.files.opening import open_text
from mzbayes.files.xml import iter_elements
from mzbayes.runlog import RunLog

ROOT = "sbml"
COMPANION = "a file of compounds with the KEGG or ChEBI ids that its species have"

_HEAD_CHARACTERS = 1 << 16
# Old models write the average of a lipid class as 50 or 100 molecules together.
_AVERAGED = r"C(?:[3-9]\d\d|\d{4,})"
_NO_PATHWAY = re.compile(
    r"transport|exchange|demand|^sink|biomass|^growth|^(?:pool|artificial|slime) reaction"
    r"|^(?:isolated|miscellaneous|unassigned|others?|none|)$",
    re.IGNORECASE,
)
_STRAINS = {"511145": "ecoli", "83333": "ecoli", "316407": "ecoli", "559292": "yeast"}


@dataclass(frozen=True)
class _Reaction:
    id: str
    name: str
    sides: tuple[list[str], list[str]]


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "SBML")
    species, reactions = [], []
    subsystems: dict[str, list[str]] = defaultdict(list)
    for element in iter_elements(path, ["annotation", "species", "reaction", "group", "geneProduct"]):
        if element.tag == "species":
            species.append(species_record(element))
        elif element.tag == "reaction":
            reactions.append(_reaction(element))
            for name in re.split("[;|]", notes_of(element).get("subsystem", "")):
                subsystems[label(name.strip(), "S_")].append(reactions[-1].id)
        elif element.tag == "group":
            members = [
                member.get("idRef") or member.get("metaIdRef", "") for member in element.iter("member")
            ]
            subsystems[label(element.get("name") or element.get("id", ""), "S_")] += members
        elif element.tag == "annotation":
            harvest.organism = harvest.organism or _organism(element)

    compounds, compound_of = compounds_of(species)
    averaged = compounds["formula"].str.match(_AVERAGED)
    for identifier in compounds["id"][averaged].tolist():
        harvest.skip(GENERIC, identifier)
    harvest.add_compounds(with_known_charges(compounds[~averaged], path.name, log))
    model = _model_id(path)
    kept_as = _add_reactions(harvest, model, reactions, compound_of)
    for name, members in subsystems.items():
        steps = [kept_as[member] for member in members if member in kept_as]
        if steps and not _NO_PATHWAY.search(name):
            pathway = f"{model}:" + re.sub(r"[\W_]+", "_", name).strip("_")
            harvest.add_pathway(pathway, name)
            harvest.add_steps(pathway, steps)
    return harvest.finish(log, companion=COMPANION, of_unnamed_organism=not harvest.organism)


def _model_id(path: Path) -> str:
    """Models reuse ids such as r_0001 for different things, so each gets its model's as a prefix."""
    with open_text(path) as stream:
        found = re.search(
            r"""<(?:\w+:)?model\s[^>]*?(?<![\w:])id=["']([\w.-]+)""", stream.read(_HEAD_CHARACTERS)
        )
    return found[1] if found else "model"


def _reaction(element: Element) -> _Reaction:
    left, right = (
        [reference.get("species", "") for reference in element.iterfind(f"{side}/speciesReference")]
        for side in ("listOfReactants", "listOfProducts")
    )
    return _Reaction(element.get("id", ""), label(element.get("name", ""), "R_"), (left, right))


def _organism(annotation: Element) -> str:
    for item in annotation.iter("li"):
        if found := re.search(r"taxonomy[/:](\d+)", item.get("resource", "")):
            tag = _STRAINS.get(found[1]) or species_tag(found[1])
            return "" if tag.isdecimal() else tag
    return ""


def _add_reactions(
    harvest: Harvest, model: str, reactions: list[_Reaction], compound_of: dict[str, str]
) -> dict[str, str]:
    """Gives the id that each reaction is kept under: one for all compartments in which it runs."""
    kept_as: dict[str, str] = {}
    seen: dict[frozenset[frozenset[str]], str] = {}
    for reaction in reactions:
        left, right = ([compound_of.get(species, species) for species in side] for side in reaction.sides)
        if len({*left, *right}) > MOST_PARTICIPANTS:
            harvest.skip("biomass or pool reaction", reaction.id)
            continue
        equation = frozenset({frozenset(left), frozenset(right)})
        if equation not in seen:
            seen[equation] = f"{model}:{reaction.id.removeprefix('R_')}"
            harvest.add_reaction(seen[equation], reaction.name, left, right)
        kept_as[reaction.id] = seen[equation]
    return kept_as
