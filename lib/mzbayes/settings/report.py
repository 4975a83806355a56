"""Options of `report`."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class ReportSettings(Settings):
    title: str = option(str, "Annotation report", "Title of the report", "The heading of the report.")
    report_features: int = option(
        int,
        25_000,
        "Most features in the report",
        "Of a larger table, the page holds the most confidently annotated features, and says so.",
        minimum=1,
        maximum=200_000,
    )
    report_candidates: int = option(
        int,
        8,
        "Most candidates per feature in the report",
        "The page lists this many of each feature's candidates; the rankings hold them all.",
        minimum=1,
        maximum=100,
    )
