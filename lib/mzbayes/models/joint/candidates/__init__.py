"""The `match` stage: which ions each feature could be, and which it could follow."""
