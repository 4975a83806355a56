"""What the joint model's priors and its sampler agree on."""

# How much less likely a compound is at a second time: a split peak, or a stereoisomer.
REPEAT_FACTOR = 0.03
# The log weight of standing alone, for an ion that needs a parent.
NEEDS_PARENT = -50.0
# Evidence about one feature counts for every member of a family; the rest counts once, for its leader.
MEMBER_EVIDENCE = (
    "evidence_missing_isotope",
    "evidence_spectrum",
    "evidence_identity",
    "evidence_partial_identity",
)
