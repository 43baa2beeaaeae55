"""Search for `sector`, cheapest route first: the radius, the LMI with diagonal P, and then with full P."""

from syncert.search.rate.sector.matrices import complete, matrices
from syncert.search.rate.sector.routes import search

__all__ = ["complete", "matrices", "search"]
