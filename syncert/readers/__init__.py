"""Connectome files, tables and graphs, read into a Network.

`loading` runs the steps. `formats` turns bytes into sheets, columns, matrices or graphs; `recognition` tells
which of them holds the network; `tables` finds its edges; `cells` joins the cell table and gives the signs;
`assembling` merges the edges, and `trimming` keeps the part that was asked for.
"""

from syncert.readers.arrays import read_arrays
from syncert.readers.discovery import SUFFIXES, is_cell_table
from syncert.readers.loading import load, load_table, referenced_files

__all__ = ["SUFFIXES", "is_cell_table", "load", "load_table", "read_arrays", "referenced_files"]
