"""The sampler that IPA and ProbMetab share."""
