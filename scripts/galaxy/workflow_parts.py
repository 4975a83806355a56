"""Inputs, steps and outputs that several workflows share."""

from dataclasses import dataclass
from typing import Any

from workflow_builder import Port, Workflow

from mzbayes.pipeline import SELF_TRAINING_MODELS
from mzbayes.settings.annotate import PassSettings
from mzbayes.settings.common import ORGANISM, POLARITY, PPM
from mzbayes.settings.match import MODELS

Step = dict[str, Port]
Fields = dict[str, Any]
ANY_EXPORT = "As your software exported it. From W4M or XCMS, this is the variableMetadata."


@dataclass(frozen=True)
class Asked:
    """What every annotating workflow asks its user."""

    ppm: Port
    organism: Port
    database: Fields

    @classmethod
    def by(cls, flow: Workflow) -> "Asked":
        ppm = flow.parameter(PPM.label, PPM.help, "float")
        organism = flow.parameter(ORGANISM.label, ORGANISM.help, "text", default=ORGANISM.default)
        return cls(ppm, organism, database(flow))

    def fields(self) -> Fields:
        return {"ppm": self.ppm, "organism": self.organism, **self.database}


def database(flow: Workflow) -> Fields:
    help = "Your own database or compound table. With none, the built-in database is used."
    return {"origin": "history", "database": flow.dataset("Compound database", help, optional=True)}


def polarity(flow: Workflow) -> Port:
    """Typed, and not chosen from a list, because Galaxy would silently select the list's first entry."""
    message = "Ionisation mode: type positive or negative."
    check = {"type": "regex", "expression": "(positive|negative)$", "message": message, "negate": False}
    return flow.parameter(POLARITY.label, message, "text", suggestions=POLARITY.choices, validators=[check])


def table(flow: Workflow) -> Fields:
    return {
        "table": flow.dataset("Feature table", ANY_EXPORT),
        "intensities": intensities(flow, "Intensities"),
    }


def intensities(flow: Workflow, label: str) -> Port:
    return flow.dataset(label, "Only if they are a table of their own, such as W4M's dataMatrix.", True)


def sample_sheet(flow: Workflow, label: str = "Sample sheet", optional: bool = True) -> Port:
    return flow.dataset(label, "One row per sample, with its group.", optional)


def two_passes(
    flow: Workflow, features: Port, asked: Asked, standards: Port | None = None, ms2: Fields | None = None
) -> tuple[Fields, list[Port]]:
    """The stages up to `sample` as `annotate` chains them. Gives what `sample` takes, and the logs."""
    matching = {"features": features, "ppm": asked.ppm, **asked.database}
    weighing = {"features": features, "organism": asked.organism, **asked.database}

    draft = flow.step("match", "First pass: match", "List each feature's candidates.", **matching)
    given = {"candidates": draft["candidates"], **weighing}
    priors = flow.step("priors", "First pass: priors", "Weigh each candidate alone.", **given)
    links = flow.step("connect", "First pass: connect", "Link the candidates.", **given)
    short = {"chains": "1", "iterations": str(PassSettings().first_pass_iterations)}
    problem = {"priors": priors["priors"], "links": links["links"]}
    chain = flow.step("sample", "First pass: sample", "Run one short chain.", **problem, **short)
    pooled = [{"posterior": chain["posterior"]}]
    first = flow.step("rank", "First pass: rank", "Find confident annotations.", posteriors=pooled)[
        "rankings"
    ]

    match = flow.step("match", "Match", "Match again, after the first pass.", first_pass=first, **matching)
    given = {"candidates": match["candidates"], **weighing}
    training = {
        "candidates": match["candidates"],
        "rankings": first if MODELS[0] in SELF_TRAINING_MODELS else None,
        "standards": standards,
        **asked.database,
    }
    times = flow.step("retention", "Retention", "Learn retention from the first pass.", **training)
    learned = {"retention": times["retention"]}
    if ms2:
        scoring = {"candidates": match["candidates"], **ms2, **asked.database}
        scores = flow.step("spectra", "Spectra", "Score MS2 spectra, if there are any.", **scoring)
        flow.only_with(scores, ms2["spectra"])
        learned["spectral_scores"] = scores["spectral_scores"]
    priors = flow.step("priors", "Priors", "Weigh each candidate by what was learned.", **given, **learned)
    links = flow.step("connect", "Connect", "Link adducts, isotopologues and reactions.", **given)
    logs = [step["log"] for step in (match, times, priors, links)]
    return {"priors": priors["priors"], "links": links["links"]}, logs


def annotation_results(step: Step) -> dict[str, Port]:
    return {"Rankings": step["rankings"], "Annotations": step["annotations"]}


def network_results(step: Step) -> dict[str, Port]:
    return {"Network": step["network_cyjs"], "Network for Cytoscape": step["network_xgmml"]}


def report_results(step: Step) -> dict[str, Port]:
    return {"Figures": step["figures_pdf"], "Report": step["report"]}


def whole_annotation(step: Step) -> dict[str, Port]:
    pathways = {"Pathways": step["pathways"], "Run record": step["log"]}
    return annotation_results(step) | pathways | network_results(step) | report_results(step)
