"""The `sample` stage: families as trees, and the moves that relabel them."""
