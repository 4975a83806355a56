"""Pathway activity and compound presence, by the PUMA model."""
