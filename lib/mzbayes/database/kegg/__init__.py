"""Downloading from KEGG's REST service."""
