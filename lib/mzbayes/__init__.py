"""Bayesian annotation of LC-MS metabolomics feature tables."""

__version__ = "0.1.0"
