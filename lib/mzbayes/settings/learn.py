"""Options of the `learn` stage."""

from dataclasses import dataclass, replace

from mzbayes.settings import Settings, option
from mzbayes.settings.common import POLARITY, PPM
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.retention import STANDARDS_RT_UNIT


@dataclass(frozen=True, kw_only=True)
class LearnSettings(Settings):
    source: str = option(
        str,
        "",
        "Where these identities come from",
        "Recorded with every observation, such as 'HILIC standards, mix 3'. Default: the file's name.",
        advanced=False,
    )
    polarity: str | None = replace(
        POLARITY, help="Ionisation mode, where neither the ion forms nor the feature table state it."
    ).field()
    standards_rt_unit: str | None = STANDARDS_RT_UNIT.field()
    rt_unit: str | None = replace(
        FeatureSettings.options()["rt_unit"], label="Unit of the feature table's times", advanced=True
    ).field()
    ppm: float = replace(PPM, default=10.0, required=False).field()
    confirmed_prior: float = option(
        float,
        10.0,
        "Prior factor of a confirmed compound",
        "A confirmed compound's prior is raised to this factor, however often it is confirmed.",
        minimum=1,
        maximum=1000,
    )
    retention_margin: float = option(
        float,
        15.0,
        "Margin of a retention range (s)",
        "A compound's retention range reaches this far beyond its observed times, in seconds.",
        minimum=0,
        maximum=600,
    )
