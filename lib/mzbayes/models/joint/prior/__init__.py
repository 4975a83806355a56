"""The `priors` stage: how common each molecule is, and the rates learned from the table."""
