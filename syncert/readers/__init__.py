"""Connectome files, tables and graphs, read into a Network.

`loading` runs the steps. `formats` turns bytes into sheets, columns, matrices or graphs; `recognition` tells
which of them holds the network; `tables` finds its edges; `cells` joins the cell table and gives the signs;
`assembling` merges the edges, and `trimming` keeps the part that was asked for.
"""

from syncert.readers.arrays import read_arrays
from syncert.readers.discovery import is_cell_table, is_connectome, parts_of
from syncert.readers.loading import load, load_table, referenced_files

__all__ = [
    "is_cell_table",
    "is_connectome",
    "load",
    "load_table",
    "parts_of",
    "read_arrays",
    "referenced_files",
]
