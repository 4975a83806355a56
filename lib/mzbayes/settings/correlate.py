"""Options of `correlate`."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class CorrelateSettings(Settings):
    correlation: str = option(
        str,
        "pearson",
        "Kind of correlation",
        "Pearson on log intensities; Spearman, which resists outliers; or shrinkage partial correlation, "
        "which keeps only what the other features do not explain.",
        choices=("pearson", "spearman", "partial"),
        advanced=False,
    )
    fdr: float = option(
        float,
        0.05,
        "False discovery rate",
        "The expected share of false findings among the correlations, and among the changed features.",
        minimum=1e-12,
        maximum=1,
        advanced=False,
    )
    reference_group: str | None = option(
        str,
        None,
        "Reference group",
        "Fold changes are relative to this group. Default: one named like a control or wild type, "
        "or else the first.",
        advanced=False,
    )
    normalisation: str = option(
        str,
        "none",
        "Normalisation of samples",
        "Choose median to scale every sample to the same median intensity, if that has not been done.",
        choices=("none", "median"),
        advanced=False,
    )
    compare_by: str | None = option(
        str,
        None,
        "Column to compare by",
        "The column of the sample sheet whose values are compared. Default: its group column.",
    )
    min_correlation: float = option(
        float,
        0.6,
        "Smallest correlation",
        "Leave out Pearson and Spearman correlations weaker than this, of either sign.",
        minimum=0,
        maximum=1,
    )
    min_measured: float = option(
        float,
        0.5,
        "Smallest share of samples with a value",
        "Correlate only features that were measured in at least this share of the samples.",
        minimum=0,
        maximum=1,
    )
    correlate_among: str = option(
        str,
        "compounds",
        "Features to correlate",
        "One feature per annotated compound (without rankings, per co-elution group), or all features.",
        choices=("compounds", "features"),
    )
    max_correlated: int = option(
        int,
        2000,
        "Most features to correlate",
        "Pairs grow with the square of this number. The most probable, or most intense, are kept.",
        minimum=2,
        maximum=5000,
    )
