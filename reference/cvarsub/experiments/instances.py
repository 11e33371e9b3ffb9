"""Instances to experiment on. They are made in `inputs.generators`, and offered to users here."""

from cvarsub.inputs.generators import RANDOM_FAMILIES, paper_matrix, sensor, sparse, uniform

__all__ = ["RANDOM_FAMILIES", "paper_matrix", "sensor", "sparse", "uniform"]
