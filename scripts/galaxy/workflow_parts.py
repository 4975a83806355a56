"""Inputs, steps and outputs that several workflows share."""

from dataclasses import dataclass
from typing import Any

from workflow_builder import Port, Workflow

from mzbayes.pipeline.recipe import recipe
from mzbayes.settings import MODELS
from mzbayes.settings.annotate import PassSettings
from mzbayes.settings.common import ESTIMATED_PPM, ORGANISM, POLARITY, PPM, SAMPLE_TYPE

Step = dict[str, Port]
Fields = dict[str, Any]
# The output of each stage's tool that later stages take, and what the step is for.
STAGES = {
    "match": ("candidates", "List each feature's candidates."),
    "retention": ("retention", "Learn retention from the first pass."),
    "spectra": ("spectral_scores", "Score MS2 spectra, if there are any."),
    "priors": ("priors", "Weigh each candidate by its own evidence."),
    "connect": ("links", "Link adducts, isotopologues and reactions."),
    "sample": ("posterior", "Run one short chain."),
    "rank": ("rankings", "Find confident annotations."),
}
W4M_TABLES = ("dataMatrix", "sampleMetadata", "variableMetadata")
ANY_EXPORT = "As your software exported it. From W4M or XCMS, this is the variableMetadata."


@dataclass(frozen=True)
class Asked:
    """What every annotating workflow asks its user."""

    ppm: Port
    organism: Port
    sample_type: Port
    database: Fields

    @classmethod
    def by(cls, flow: Workflow, ppm_needed: bool = False) -> "Asked":
        ppm = flow.parameter(
            PPM.label, (PPM if ppm_needed else ESTIMATED_PPM).help, "float", optional=not ppm_needed
        )
        source = organism(flow)
        kinds = {"default": SAMPLE_TYPE.default, "restrictions": list(SAMPLE_TYPE.choices)}
        sample_type = flow.parameter(SAMPLE_TYPE.label, SAMPLE_TYPE.help, "text", **kinds)
        return cls(ppm, source, sample_type, database(flow))

    def fields(self) -> Fields:
        return {"ppm": self.ppm, "organism": self.organism, "sample_type": self.sample_type, **self.database}


def organism(flow: Workflow) -> Port:
    return flow.parameter(ORGANISM.label, ORGANISM.help, "text", default=ORGANISM.default)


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


def compare_by(flow: Workflow) -> Port:
    help = "The sample sheet's column that holds the groups. Not needed if it is named group or class."
    return flow.parameter("Column to compare by", help, "text", optional=True)


def two_passes(
    flow: Workflow, features: Port, asked: Asked, standards: Port | None = None, ms2: Fields | None = None
) -> tuple[Fields, list[Port]]:
    """The steps of `annotate`'s recipe before its last `sample`. Gives what that takes, and the logs."""
    help = "Values to use in place of the joint model's own. Most users need none."
    model = {"features": features, "parameters": flow.dataset("Model parameters", help, optional=True)}
    given = {
        "match": {"ppm": asked.ppm, **model, **asked.database},
        "retention": {"standards": standards, **asked.database},
        "spectra": {**(ms2 or {}), **asked.database},
        "priors": {"organism": asked.organism, "sample_type": asked.sample_type, **model, **asked.database},
        "connect": {"organism": asked.organism, **model, **asked.database},
    }
    *steps, sample, _ = recipe(MODELS[0], PassSettings(), spectra=bool(ms2))
    results: dict[str, Port] = {}
    logs = []
    for step in steps:
        fields: Fields = {name: results[source] for name, source in step.takes.items()}
        if step.stage == "rank":
            fields = {"posteriors": [fields]}
        fields |= given.get(step.stage, {}) | {name: str(value) for name, value in step.options.items()}
        result, purpose = STAGES[step.stage]
        outputs = flow.step(step.stage, step.name, purpose, **fields)
        results[step.name] = outputs[result]
        if step.stage == "spectra":
            # A step that may be skipped has no log to count on.
            flow.only_with(outputs, fields["spectra"])
        elif not step.draft:
            logs.append(outputs["log"])
    return {name: results[source] for name, source in sample.takes.items()}, logs


def report_step(flow: Workflow, ranked: Step, network: Step, logs: list[Port], found: Fields) -> Step:
    """It comes last, so that its metabolites are at the top of the history."""
    given = {"annotations": ranked["annotations"], "network": network["network_cyjs"], "run": logs}
    return flow.step("report", "Write the report", "List the metabolites, and show them.", **given, **found)


def annotation_results(step: Step) -> dict[str, Port]:
    return {"Rankings": step["rankings"], "Annotations": step["annotations"]}


def change_inputs(step: Step) -> dict[str, Port]:
    """What `network` and `report` take from `changes`."""
    return {"changes": step["pathway_changes"], "statistics": step["feature_changes"]}


def change_results(step: Step) -> dict[str, Port]:
    return {"Pathway changes": step["pathway_changes"], "Feature changes": step["feature_changes"]}


def network_results(step: Step) -> dict[str, Port]:
    return {"Network": step["network_cyjs"], "Network for Cytoscape": step["network_xgmml"]}


def report_results(step: Step) -> dict[str, Port]:
    outputs = {
        "Metabolites": "metabolites",
        "Report": "report",
        "Workbook": "workbook",
        "Methods": "methods",
        "Standards to run": "standards_to_run",
        "Metabolites for MetaboAnalyst": "metabolites_metaboanalyst",
        **{f"Metabolites for W4M, {kind}": f"metabolites_{kind}" for kind in W4M_TABLES},
        "Figures": "figures_pdf",
    }
    return {label: step[name] for label, name in outputs.items()}


def whole_annotation(step: Step) -> dict[str, Port]:
    pathways = {"Pathways": step["pathways"], "Run record": step["log"]}
    return annotation_results(step) | pathways | network_results(step) | report_results(step)
