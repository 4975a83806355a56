"""Features joined by reactions, ion forms and correlations, laid out and styled for Cytoscape."""

from mzbayes.results.network.build import build_network
from mzbayes.results.network.model import Network
from mzbayes.results.network.writing import write_network

__all__ = ["Network", "build_network", "write_network"]
