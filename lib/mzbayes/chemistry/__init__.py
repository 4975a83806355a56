"""Formulas, ion forms and isotope patterns."""
