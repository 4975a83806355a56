"""Intensities on a linear scale."""

from pathlib import Path

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.texts import counted

BASES = {"log10": 10.0, "ln": np.e, "log2": 2.0}
# The largest value on each scale, where instruments count up to about 1e12. ln and log2 overlap.
CEILINGS = {"log10": 12.0, "ln": 17.0, "log2": 42.0}
MIN_VALUES_TO_JUDGE = 30
JUDGED_ROWS = 5000
CENTRED = "centred"


def judge_scale(intensities: Floats) -> str:
    """linear, a logarithm's name, or `centred` for values that were scaled around zero."""
    rows = intensities[:: len(intensities) // JUDGED_ROWS + 1]
    values = rows[np.isfinite(rows) & (rows != 0)]
    if len(values) < MIN_VALUES_TO_JUDGE:
        return "linear"
    if (values < 0).mean() > 0.3:
        return CENTRED
    low, middle, high = np.quantile(values, [0.05, 0.5, 0.99])
    top = np.nanmax(intensities)
    # Logarithms lie in a narrow band well above zero. Small linear values crowd near zero, with a long tail.
    is_band = middle >= 2 and low > middle / 4 and high < 3 * middle
    if not is_band or (values == values.round()).all():
        return "linear"
    return next((name for name, ceiling in CEILINGS.items() if top <= ceiling), "linear")


def make_linear(intensities: Floats, requested: str | None, path: Path, log: RunLog) -> str:
    """Converts in place, and returns the scale that the file was taken to have. Zeros stay zeros."""
    scale = requested or judge_scale(intensities)
    if scale == CENTRED:
        log.warn(
            f"Intensities in {path.name} are centred or scaled, so their ratios mean nothing; they were "
            "left out. Give the unscaled table, or say what they are with --intensity-scale."
        )
    elif scale in BASES:
        top = np.nanmax(intensities, initial=0)
        if top * np.log10(BASES[scale]) > 100:
            raise InputError(
                f"Intensities in {path.name} reach {top:g}, too high for {scale}; check --intensity-scale."
            )
        np.power(BASES[scale], intensities, out=intensities, where=intensities != 0)
        if requested:
            log.note(f"Intensities in {path.name} were converted back from {scale}.")
        else:
            log.warn(
                f"Intensities in {path.name} reach only {top:.3g}, so they were taken as {scale} values and "
                "converted back. If their scale is another, give --intensity-scale."
            )
    elif negative := int((intensities < 0).sum()):
        intensities[intensities < 0] = 0
        log.note(f"In {path.name}, {counted(negative, 'negative value')} among the intensities became zero.")
    return scale
