"""Figures of how far the annotation can be trusted."""

import numpy as np
from matplotlib.figure import Figure

from mzbayes.models.shared.diagnostics import DISAGREEMENT, ERROR_LIMIT
from mzbayes.results.network.style import INK
from mzbayes.results.report.contents import CLASSES, Contents
from mzbayes.results.report.drawing import AMBER, GREY, PALE_TEAL, TEAL, dots, panels

CLASS_COLORS = (TEAL, PALE_TEAL, AMBER, GREY)


def annotation_figure(contents: Contents) -> Figure:
    features = contents.features
    figure, (overview, errors) = panels(3.0, (0.08, 0.62), (0.72, 0.98))
    timed = features["rt"].notna().any()
    across = features["rt"] / 60 if timed else np.arange(1, len(features) + 1)
    for number, (name, color) in enumerate(zip(CLASSES, CLASS_COLORS, strict=True)):
        kept = features["confidence"] == number
        label = f"{name} ({kept.sum():,})"
        dots(
            overview, across[kept], features["mz"][kept], color, 3.2 - number / 3, label=label, zorder=-number
        )
    low, high = overview.get_ylim()
    overview.set_ylim(low, high + 0.17 * (high - low))
    overview.legend(loc="upper left", ncols=2, borderaxespad=0.1, markerscale=1.6, columnspacing=1)
    overview.set(xlabel="Retention time (min)" if timed else "Row of the table", ylabel="m/z")
    overview.set_title("a  What is known of each feature")

    q_values = np.sort(features["q_value"].dropna().to_numpy())
    rates = np.linspace(0, 0.5, 251)
    errors.plot(100 * rates, np.searchsorted(q_values, rates, side="right"), color=TEAL, lw=1.4)
    errors.set(xlabel="Expected errors among them (%)", ylabel="Features annotated", xlim=(0, 50))
    errors.set_ylim(0, max(errors.get_ylim()[1], 1))
    errors.locator_params(axis="y", integer=True, nbins=6)
    errors.set_title("b  Yield by q-value")
    return figure


def mass_error_figure(contents: Contents) -> Figure:
    likely = contents.likely.dropna(subset="ppm_error").sort_values("mz")
    mz, errors = likely["mz"].to_numpy(), likely["ppm_error"].to_numpy()
    figure, (trend, spread) = panels(2.6, (0.08, 0.68), (0.75, 0.98))
    trend.axhline(0, color=GREY, lw=0.8, zorder=0)
    trend.set(xlabel="m/z", ylabel="Observed − theoretical (ppm)", title="a  Mass error of likely structures")
    spread.set(xlabel="Features", title="b  Distribution")
    if not len(errors):
        trend.text(0.5, 0.7, "No feature has a likely structure", ha="center", transform=trend.transAxes)
        return figure
    dots(trend, mz, errors, TEAL, alpha=0.6)
    parts = np.array_split(np.arange(len(mz)), min(max(len(mz) // 25, 1), 15))
    if len(parts) > 2:
        medians = np.array([(np.median(mz[part]), np.median(errors[part])) for part in parts])
        trend.plot(*medians.T, color=INK, lw=1.2, label="Running median")
        trend.legend(loc="upper right")
    centre = np.median(errors)
    deviation = 1.4826 * np.median(np.abs(errors - centre))
    reach = 1.15 * max(np.abs(errors).max(), 1)
    counts, bins = np.histogram(errors, 45, (-reach, reach))
    spread.stairs(counts, bins, orientation="horizontal", fill=True, color=PALE_TEAL)
    summary = f"Median {centre:+.2f} ppm\nRobust SD {deviation:.2f} ppm".replace("-", "−")
    spread.text(1, 0.03, summary, size=7, ha="right", va="bottom", transform=spread.transAxes)
    for axes in (trend, spread):
        axes.set_ylim(-reach, reach)
    return figure


def convergence_figure(contents: Contents) -> Figure | None:
    """Annotations of an earlier release hold only the gap between chains."""
    if contents.unconverged is not None:
        errors, limit, name = contents.features["mc_error"], ERROR_LIMIT, "Monte Carlo error"
    elif "chain_gap" in contents.features:
        errors, limit, name = contents.features["chain_gap"], DISAGREEMENT, "Gap between chains"
    else:
        return None
    probability = contents.features["probability"]
    figure, (scatter, tail) = panels(2.6, (0.08, 0.52), (0.63, 0.98))
    reach, doubtful = 1.1 * max(1.3 * limit, errors.max()), errors > limit
    dots(scatter, probability[~doubtful], errors[~doubtful], TEAL, alpha=0.5, clip_on=False)
    dots(scatter, probability[doubtful], errors[doubtful], AMBER, 3.2)
    scatter.axhline(limit, color=INK, lw=0.6, ls="--")
    scatter.set(xlim=(0, 1), ylim=(0, reach), title="a  Each feature")
    scatter.set(xlabel="Probability of the feature's best candidate", ylabel=name)

    limits = np.linspace(0, reach, 200)
    within = np.searchsorted(np.sort(errors), limits, side="right") / len(errors)
    tail.plot(limits, 100 * within, color=TEAL, lw=1.4)
    tail.axvline(limit, color=INK, lw=0.6, ls="--")
    tail.set(xlim=(0, reach), ylim=(0, 103), xlabel=name, ylabel="Features within it (%)")
    tail.set_title(f"b  {doubtful.sum():,} of {len(errors):,} not converged")
    return figure
