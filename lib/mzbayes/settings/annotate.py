"""Options of `annotate` that belong to none of its stages."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class AnnotateSettings(Settings):
    outputs: str = option(
        str,
        "all",
        "Outputs",
        "all: also pathways, networks, exports and the report. rankings: only the rankings and annotations.",
        choices=("all", "rankings"),
        advanced=False,
    )
