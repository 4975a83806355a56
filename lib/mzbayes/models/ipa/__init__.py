"""IPA, as Del Carratore et al. published it."""

from mzbayes.models import Model
from mzbayes.models.ipa.candidates import find_candidates
from mzbayes.models.ipa.links import find_links
from mzbayes.models.ipa.prior import evidence
from mzbayes.models.shared.gibbs.sampler import sample

_PHRASES = {
    "evidence_mass": "mass accuracy",
    "evidence_knowledge": "prior knowledge",
    "evidence_organism": "occurrence in the organism",
    "evidence_retention_range": "the retention range",
    "support_adduct": "co-eluting ion forms",
    "support_isotope": "isotope peaks",
    "support_biochemistry": "biochemical neighbours",
}
MODEL = Model("ipa", find_candidates, evidence, find_links, sample, _PHRASES)
