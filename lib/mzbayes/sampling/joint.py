"""The released name of the joint model's sampler."""

from mzbayes.models.joint.sampler.posterior import sample as sample
