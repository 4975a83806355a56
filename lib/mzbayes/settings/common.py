"""Options that several stages share. Use as `ppm: float = PPM.field()`."""

import os
from dataclasses import replace

from mzbayes.settings import Option

CATEGORIES = ("drug", "pesticide", "food", "industrial", "contaminant")

PPM = Option(
    float,
    None,
    "Mass accuracy (ppm)",
    "The instrument's accuracy in parts per million (ppm), as two standard deviations: "
    "about 5 for an Orbitrap, 10 to 15 for a QTOF.",
    minimum=0.05,
    maximum=500,
    required=True,
    advanced=False,
)
ESTIMATED_PPM = replace(PPM, required=False, help=f"{PPM.help} Default: estimated from the table.")
POLARITY = Option(
    str,
    None,
    "Polarity",
    "Ionisation mode. Needed unless the table states it.",
    choices=("positive", "negative"),
    advanced=False,
)
ORGANISM = Option(
    str,
    "any",
    "Organism",
    "Where the samples come from: any, human, mouse, yeast, ecoli, plant, or a name in your database.",
    advanced=False,
)
SAMPLE_TYPE = Option(
    str,
    "any",
    "Kind of sample",
    "Tells the joint model which metabolites, lipids, drugs and contaminants to expect. Choose cells for "
    "tissue too, and lipids for a lipid extract of anything.",
    choices=("any", "blood", "urine", "faeces", "cells", "plant", "food", "soil", "water", "lipids"),
    models=("joint",),
    advanced=False,
)
SEED = Option(int, 1, "Random seed", "Equal seeds give equal results.", minimum=0, maximum=2**31 - 1)
THREADS = Option(
    int,
    None,
    "Threads",
    "Threads to use; results do not depend on it. Default: GALAXY_SLOTS, or else every usable core.",
    minimum=1,
    maximum=1024,
)


def thread_count(requested: int | None) -> int:
    slots = os.environ.get("GALAXY_SLOTS", "")
    return requested or (int(slots) if slots.isdecimal() else 0) or _usable_cores()


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
