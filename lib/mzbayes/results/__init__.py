"""Rankings, exports, networks, plots and the report."""
