"""ProbMetab, as Silva et al. published it. Its only links are between the compounds of molecular ions."""

from mzbayes.models import Model
from mzbayes.models.probmetab.candidates import find_candidates
from mzbayes.models.probmetab.prior import evidence, probmetab_retention
from mzbayes.models.probmetab.sampler import sample
from mzbayes.models.shared.biochemistry import biochemical_links

MODEL = Model(
    "probmetab",
    find_candidates,
    evidence,
    lambda candidates, features, database, settings, log: biochemical_links(candidates, database, settings),
    sample,
    {
        "evidence_mass": "mass accuracy",
        "evidence_carbon_count": "the carbon count from the 13C peak",
        "support_biochemistry": "biochemical neighbours",
    },
    retention=probmetab_retention,
)
