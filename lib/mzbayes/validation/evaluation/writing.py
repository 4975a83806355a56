"""An evaluation as files."""

from pathlib import Path

from matplotlib.figure import Figure

from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.results.figure_files import save_figure
from mzbayes.validation.evaluation.scores import Evaluation


def write_evaluation(evaluation: Evaluation, outputs: Outputs, folder: Path) -> None:
    write_stage_table(evaluation.metrics, outputs.path(folder / "metrics.tsv"))
    write_stage_table(evaluation.calibration, outputs.path(folder / "calibration.tsv"))
    write_stage_table(evaluation.features, outputs.path(folder / "evaluated_features.tsv"))
    save_figure(calibration_figure(evaluation), outputs, folder / "calibration")


def calibration_figure(evaluation: Evaluation) -> Figure:
    """One panel per level. Points below the diagonal are overconfident."""
    figure = Figure(figsize=(10, 3.9), layout="constrained")
    panels = figure.subplots(1, len(evaluation.metrics), sharey=True)
    panels[0].set_ylabel("Share of calls that are right (95% interval)")
    for axes, level, ece in zip(panels, evaluation.metrics["level"], evaluation.metrics["ece"], strict=True):
        bins = evaluation.calibration[evaluation.calibration["level"] == level].dropna()
        axes.set(xlim=(-0.05, 1.05), ylim=(-0.05, 1.12), xlabel="Stated probability")
        axes.spines[["top", "right"]].set_visible(False)
        if bins.empty:
            axes.set_title(level.capitalize())
            axes.text(0.5, 0.5, "No call could be judged.", ha="center")
            continue
        axes.set_title(f"{level.capitalize()} (ECE {ece:.3f})")
        axes.plot([0, 1], [0, 1], color="0.7", linestyle="--", linewidth=0.8)
        axes.vlines(bins["mean_probability"], bins["accuracy_low"], bins["accuracy_high"], color="#0072B2")
        axes.plot(bins["mean_probability"], bins["accuracy"], "o-", color="#0072B2", linewidth=0.8)
        for stated, top, calls in zip(
            bins["mean_probability"], bins["accuracy_high"], bins["calls"], strict=True
        ):
            axes.text(stated, top + 0.02, f"n={calls:,}", ha="center", fontsize=7, color="0.3")
    return figure
