"""Simulated LC-MS studies. They share no assumption's code with the annotation models that they test."""

from mzbayes.validation.simulation.study import Simulation, simulate

__all__ = ["Simulation", "simulate"]
