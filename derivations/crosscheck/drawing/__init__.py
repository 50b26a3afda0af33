"""The first stage: drawing points from the region that the givens leave."""
