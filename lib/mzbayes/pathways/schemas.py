"""The columns of the tables that `pathways` writes."""

from mzbayes.files.stage_tables import Schema

# With a sample sheet, each group adds one column of probabilities under this prefix.
GROUP_PREFIX = "probability_"

# One row per pathway, the most probable first. `size` counts its compounds, `measurable` those within the
# measured mass range, and `observed` those that were seen. The figures are empty where none is measurable.
# `compounds`, `compound_names` and `features` are the evidence in favour, joined by semicolons.
PATHWAYS = Schema(
    "a table of pathways",
    "pathways",
    required=(
        *("pathway_id", "name", "probability", "size", "measurable", "observed"),
        *("enrichment_ratio", "p_value", "q_value", "compounds", "compound_names", "features"),
    ),
    text=("pathway_id", "name", "compounds", "compound_names", "features"),
    integers=("size", "measurable", "observed"),
)

# One row per compound of any pathway. `observed` is how sure the input is that it was seen: 0 or 1 for
# masses, in between for rankings, and empty where the input cannot tell.
PRESENCE = Schema(
    "a table of compound presence",
    "pathways",
    required=("compound_id", "name", "formula", "mass", "probability", "observed", "features", "pathways"),
    text=("compound_id", "name", "formula", "features", "pathways"),
)

# One row per measured mass and compound that it may be. Candidates that tie share a rank.
MASS_CANDIDATES = Schema(
    "a table of candidates for masses",
    "pathways",
    required=("feature_id", "mass", "rank", "compound_id", "name", "formula", "ppm_error", "probability"),
    text=("feature_id", "compound_id", "name", "formula"),
    integers=("rank",),
)
