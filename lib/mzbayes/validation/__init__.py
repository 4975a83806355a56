"""Labelled tables to test on, and scores against known identities."""
