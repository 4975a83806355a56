"""Genome-scale models in SBML."""
