"""The workflows. Running this writes their .ga files and their entries for Dockstore."""

from pathlib import Path

import yaml
from layout import ROOT, WORKFLOWS
from workflow_builder import AUTHOR, Workflow
from workflow_parts import (
    ANY_EXPORT,
    Asked,
    Fields,
    annotation_results,
    change_inputs,
    change_results,
    compare_by,
    database,
    intensities,
    network_results,
    organism,
    polarity,
    report_results,
    report_step,
    sample_sheet,
    table,
    two_passes,
    whole_annotation,
)

from mzbayes.settings.common import POLARITY, PPM
from mzbayes.settings.sample import SampleSettings


def annotate_features() -> Workflow:
    flow = Workflow(
        "Annotate LC-MS features",
        "Annotates the W4M tables of an XCMS workflow: the metabolites with their probabilities, the "
        "pathways that are active or changed, a network for Cytoscape and a report.",
    )
    tables = ["tabular", "tsv", "csv"]
    variables = flow.dataset("Variable metadata", "W4M's variableMetadata: m/z and times.", format=tables)
    matrix = flow.dataset("Data matrix", "W4M's dataMatrix of intensities.", format=tables)
    samples = sample_sheet(flow, "Sample metadata")
    reading = {"table": variables, "intensities": matrix, "samples": samples, "polarity": polarity(flow)}
    asked = Asked.by(flow)
    reading["rt_unit"] = flow.parameter(
        "Unit of retention times",
        "The IWC XCMS workflow gives minutes.",
        "text",
        default="minutes",
        restrictions=["minutes", "seconds"],
    )

    standards = flow.dataset(
        "Standards", "Compounds and their retention times with this method.", optional=True
    )
    ms2 = {
        "spectra": flow.dataset("MS2 spectra", "Measured spectra as MGF or MSP.", optional=True),
        "library": flow.dataset(
            "Spectral library", "MSP, MGF or MassBank. Spectra count without one too.", optional=True
        ),
    }

    column = compare_by(flow)

    read = flow.step("features", "Read the tables", "Join them, and group co-eluting features.", **reading)
    problem, logs = two_passes(flow, read["features"], asked, standards, ms2)
    chains = flow.step("sample", "Sample", "Compute the posterior probabilities.", **problem)
    rank = flow.step(
        "rank",
        "Rank",
        "Rank the candidates, and export the annotations.",
        posteriors=[{"posterior": chains["posterior"]}],
        logs=[{"entry": log} for log in (read["log"], *logs, chains["log"])],
        mztab=True,
        variable_metadata=variables,
        features=read["features"],
        samples=samples,
    )
    reference = {"organism": asked.organism, **asked.database}
    active = flow.step("pathways", "Find pathways", "Infer activity.", tables=rank["rankings"], **reference)
    found: Fields = {"rankings": rank["rankings"]}
    study = {"features": read["features"], "samples": samples}
    changed = flow.step(
        "changes", "Find changes", "Compare the groups.", compare_by=column, **found, **study, **reference
    )
    flow.only_with(changed, samples)
    found |= {"pathways": active["pathways"], **change_inputs(changed)}
    found["spectral_scores"] = flow.output("Spectra", "spectral_scores")
    network = flow.step("network", "Draw the network", "Join features by reactions.", **found, **reference)
    logs = [step["log"] for step in (rank, active, changed, network)]
    report = report_step(flow, rank, network, logs, found | study | asked.database)
    flow.give(whole_annotation(rank | active | network | report) | change_results(changed))
    flow.show({"Annotated variable metadata": rank["variableMetadata"]})
    flow.give({"mzTab-M": rank["annotations_mztab"]})
    return flow


def annotate_with_spectra() -> Workflow:
    flow = Workflow(
        "Annotate with MS2 spectra",
        "Annotates a table with its MS2 spectra, as MZmine, MS-DIAL and xcms export them, with or without a "
        "library. The report shows each spectrum, and the network joins like ones.",
    )
    given = table(flow) | {"polarity": polarity(flow)}
    ms2 = {
        "spectra": flow.dataset("MS2 spectra", "The MGF or MSP that was exported with the table."),
        "library": flow.dataset(
            "Spectral library", "MSP, MGF or MassBank. Level 2 needs one.", optional=True
        ),
    }
    asked = Asked.by(flow)

    fields = {**given, **ms2, **asked.fields()}
    whole = flow.step(
        "annotate", "Annotate", "Weigh masses, times, ion forms and spectra together.", **fields
    )
    flow.give(whole_annotation(whole) | {"Spectral scores": whole["spectral_scores"]})
    return flow


def annotate_many_studies() -> Workflow:
    flow = Workflow(
        "Annotate many studies",
        "Annotates every feature table in a collection, with each chain of the sampler as a job of its own.",
    )
    tables = flow.collection("Feature tables", "One table per study, each with its intensities.")
    reading = {"table": tables, "polarity": polarity(flow)}
    asked = Asked.by(flow)

    read = flow.step("features", "Read the tables", "Group co-eluting features.", **reading)
    problem, logs = two_passes(flow, read["features"], asked)
    chains = [
        flow.step("sample", f"Chain {n}", "Run one chain.", chains="1", first_chain=str(n), **problem)
        for n in range(1, SampleSettings().chains + 1)
    ]
    pooled = [{"posterior": chain["posterior"]} for chain in chains]
    earlier = [{"entry": log} for log in (read["log"], *logs)]
    rank = flow.step("rank", "Pool and rank", "Compare and pool the chains.", posteriors=pooled, logs=earlier)
    ranked = {"rankings": rank["rankings"], "annotations": rank["annotations"], "features": read["features"]}
    report = flow.step("report", "List the metabolites", "One row per molecule.", **ranked, **asked.database)
    flow.give(annotation_results(rank) | {"Run record": rank["log"], "Metabolites": report["metabolites"]})
    return flow


def validate_annotation() -> Workflow:
    flow = Workflow(
        "Validate the annotation",
        "Measures accuracy and calibration: annotates a table, and compares it with known identities.",
    )
    given = table(flow)
    known = flow.dataset("Known identities", "A column id, and compound_id, kegg, inchikey, name or formula.")
    given["polarity"] = polarity(flow)
    asked = Asked.by(flow, ppm_needed=True)

    simulated = flow.step(
        "simulate",
        "Simulate",
        "Make a study with known identities.",
        polarity=given["polarity"],
        ppm=asked.ppm,
        organism=asked.organism,
        **asked.database,
    )
    studies = {
        "": (given, known),
        " on simulated data": ({"table": simulated["features"]}, simulated["truth"]),
    }
    for where, (study, truth) in studies.items():
        blind = {"outputs": "rankings", **study, **asked.fields()}
        ranked = flow.step("annotate", f"Annotate{where}", "Annotate without the identities.", **blind)
        compared = {"rankings": ranked["rankings"], "identities": truth}
        scores = flow.step("evaluate", f"Evaluate{where}", "Compare with the identities.", **compared)
        flow.show({f"Accuracy{where}": scores["metrics"], f"Calibration plot{where}": scores["plot"]})
        flow.show({f"Evaluated features{where}": scores["evaluated_features"]})
    return flow


def pathway_activity() -> Workflow:
    flow = Workflow(
        "Pathway activity from masses",
        "Infers which pathways are active, and which compounds are present, from masses alone.",
    )
    masses = flow.dataset("Masses", "A list of neutral masses, or a feature table.")
    mode = flow.parameter(
        POLARITY.label,
        "Needed for m/z values, unless the table states it.",
        "text",
        optional=True,
        restrictions=list(POLARITY.choices),
    )
    given = {
        "ppm": flow.parameter(PPM.label, PPM.help, "float"),
        "organism": organism(flow),
        **database(flow),
    }
    active = flow.step("pathways", "Find pathways", "Infer activity.", tables=masses, polarity=mode, **given)
    flow.show({"Pathways": active["pathways"], "Compound presence": active["compound_presence"]})
    flow.show({"Candidates of each mass": active["mass_candidates"], "Pathway plot": active["plot"]})
    return flow


def compare_conditions() -> Workflow:
    flow = Workflow(
        "Compare conditions",
        "Annotates a study and compares its groups of samples: which pathways changed, fold changes, tests, "
        "and a network that shows which reactions and correlations change.",
    )
    given = table(flow) | {"samples": sample_sheet(flow, optional=False), "polarity": polarity(flow)}
    asked = Asked.by(flow)
    help = "The group that the others are compared with, as the sample sheet names it."
    groups = {
        "reference_group": flow.parameter("Reference group", help, "text"),
        "compare_by": compare_by(flow),
    }

    read = flow.step("features", "Read the table", "Group co-eluting features.", **given)
    ranked = flow.step(
        "annotate",
        "Annotate",
        "Rank the candidates.",
        outputs="rankings",
        **given,
        **asked.fields(),
    )
    found = {"rankings": ranked["rankings"]}
    study = {"features": read["features"], "samples": given["samples"]}
    reference = {"organism": asked.organism, **asked.database}
    compared = flow.step(
        "correlate",
        "Compare groups",
        "Test features, and correlate them.",
        **groups,
        **found,
        **study,
    )
    active = flow.step(
        "pathways",
        "Find pathways",
        "Infer activity per group.",
        tables=ranked["rankings"],
        **study,
        **reference,
    )
    changed = flow.step(
        "changes",
        "Find changes",
        "Say which pathways changed.",
        **groups,
        **found,
        **study,
        **reference,
    )
    found |= {"pathways": active["pathways"], **change_inputs(changed)}
    network = flow.step(
        "network",
        "Draw the network",
        "Overlay the changes on the reactions.",
        correlations=compared["correlations"],
        **found,
        **reference,
    )
    report = report_step(
        flow,
        ranked,
        network,
        [step["log"] for step in (ranked, compared, active, changed, network)],
        found | study | asked.database,
    )
    flow.give(whole_annotation(ranked | active | network | report))
    flow.give(change_results(changed))
    flow.give({"Group statistics": compared["statistics"], "Correlations": compared["correlations"]})
    flow.give({"Network of each group": network["group_networks"]})
    flow.give({"Network of each group for Cytoscape": network["group_networks_xgmml"]})
    return flow


def changes_from_peak_list() -> Workflow:
    flow = Workflow(
        "Pathway changes from a peak list",
        "Annotates a list of m/z values with p-values or scores, and says which pathways changed.",
    )
    peaks = flow.dataset("Peak list", "Every feature's m/z, time, and p-value or t-score.")
    given = {"table": peaks, "polarity": polarity(flow)}
    asked = Asked.by(flow)

    ranked = flow.step(
        "annotate", "Annotate", "Rank the candidates.", outputs="rankings", **given, **asked.fields()
    )
    found, reference = {"rankings": ranked["rankings"]}, {"organism": asked.organism, **asked.database}
    changed = flow.step(
        "changes", "Find changes", "Say which pathways changed.", statistics=peaks, **found, **reference
    )
    found |= change_inputs(changed)
    network = flow.step(
        "network", "Draw the network", "Colour the reactions by change.", **found, **reference
    )
    found |= asked.database
    report = report_step(flow, ranked, network, [step["log"] for step in (ranked, changed, network)], found)
    flow.give(annotation_results(ranked) | change_results(changed))
    flow.give(network_results(network) | report_results(report))
    return flow


def both_polarities() -> Workflow:
    flow = Workflow(
        "Annotate positive and negative mode together",
        "Annotates both polarities of one study in a single inference, so that a compound seen in each at "
        "the same time supports itself.",
    )
    given = {
        "table": flow.dataset("Positive mode table", ANY_EXPORT),
        "second_table": flow.dataset(
            "Negative mode table", "The same samples, on the same column and gradient."
        ),
        "intensities": intensities(flow, "Positive mode intensities"),
        "second_intensities": intensities(flow, "Negative mode intensities"),
        "samples": sample_sheet(flow),
    }
    given |= Asked.by(flow).fields()
    both = flow.step("annotate", "Annotate", "Annotate both tables as one.", polarity="positive", **given)
    flow.give(whole_annotation(both))
    return flow


def laboratory_library() -> Workflow:
    flow = Workflow(
        "Build a laboratory library",
        "Builds a database that knows your laboratory's retention times and ion forms, from a run of "
        "standards or from confirmed annotations.",
    )
    given = table(flow)
    confirmed = flow.dataset(
        "Confirmed identities", "Features that you have confirmed, or a list of standards."
    )
    given["polarity"] = polarity(flow)
    learning = {"ppm": flow.parameter(PPM.label, PPM.help, "float"), "origin": "history"}
    learning["source"] = flow.parameter("Source", "Recorded with each entry, such as 'HILIC mix 3'.", "text")
    own = flow.dataset("Compound database", "An earlier library, or compounds in any format.", optional=True)
    help = "Also start from the built-in compounds, reactions and pathways."
    builtin = flow.parameter("Add the built-in database", help, "boolean", default=True)

    start = flow.step(
        "database", "Merge databases", "Make the database to start from.", sources=own, builtin=builtin
    )
    learning["database"] = start["database"]
    read = flow.step("features", "Read the table", "Group co-eluting features.", **given)
    learned = flow.step(
        "learn",
        "Learn",
        "Record times and ion forms.",
        confirmed=confirmed,
        features=read["features"],
        **learning,
    )
    flow.show({"What was learned": learned["summary"], "Laboratory library": learned["library"]})
    return flow


def fit_model() -> Workflow:
    flow = Workflow(
        "Fit the model to your laboratory",
        "Fits the joint model's parameters to a table with confirmed identities, measures the gain by "
        "cross-validation, and annotates the table with them.",
    )
    given = table(flow)
    help = "A column id, and compound_id, kegg, inchikey or name, for compounds of 20 formulas or more."
    confirmed = flow.dataset("Confirmed identities", help)
    given["polarity"] = polarity(flow)
    asked = Asked.by(flow)

    read = flow.step("features", "Read the table", "Group co-eluting features.", **given)
    labelled = [{"features": read["features"], "identities": confirmed}]
    fit = flow.step("fit", "Fit", "Fit and cross-validate the parameters.", tables=labelled, **asked.fields())
    annotated = flow.step(
        "annotate",
        "Annotate",
        "Annotate with the fitted parameters.",
        parameters=fit["parameters"],
        **given,
        **asked.fields(),
    )
    flow.show({"Fitted parameters": fit["parameters"], "Accuracy before and after": fit["cross_validation"]})
    flow.give({"What changed": fit["changes"], "Record of the fit": fit["log"]})
    flow.give(whole_annotation(annotated))
    return flow


def workflow_texts() -> dict[Path, str]:
    """Every file that this script writes, with its content."""
    recipes = [
        annotate_features,
        annotate_with_spectra,
        annotate_many_studies,
        validate_annotation,
        pathway_activity,
    ]
    recipes += [compare_conditions, changes_from_peak_list, both_polarities, laboratory_library, fit_model]
    texts, entries = {}, []
    for flow in (recipe() for recipe in recipes):
        texts[WORKFLOWS / flow.slug / f"{flow.slug}.ga"] = flow.native()
        texts[WORKFLOWS / flow.slug / ".dockstore.yml"] = _dockstore([_entry("main", "", flow.slug)])
        # Dockstore reads only the file at the root. The release pushes this tag after the tools.
        entry = _entry(flow.slug, f"/workflows/{flow.slug}", flow.slug)
        entries.append(entry | {"filters": {"tags": ["workflows-v*"]}})
    return texts | {ROOT / ".dockstore.yml": _dockstore(entries)}


def _entry(name: str, folder: str, slug: str) -> Fields:
    paths = {
        "primaryDescriptorPath": f"{folder}/{slug}.ga",
        "testParameterFiles": [f"{folder}/{slug}-tests.yml"],
    }
    return {"name": name, "subclass": "Galaxy", "publish": True, **paths, "authors": [{"name": AUTHOR}]}


def _dockstore(entries: list[Fields]) -> str:
    return str(yaml.safe_dump({"version": 1.2, "workflows": entries}, sort_keys=False))


if __name__ == "__main__":
    for path, text in workflow_texts().items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
