"""A user's own matrices, such as the P, Q and R of a proof."""

import math
from pathlib import Path

from scipy import sparse

from syncert.errors import InputError
from syncert.network.assembly import real_numbers
from syncert.readers import limits
from syncert.readers.content import Arrays
from syncert.readers.formats import open_file
from syncert.readers.log import Log, naming
from syncert.types import Floats


def read_arrays(path: Path) -> dict[str, Floats]:
    """The numeric variables of a .npz or MATLAB file, as dense arrays of floats."""
    with naming(str(path)):
        content = open_file(Path(path), Log())
        if not isinstance(content, Arrays):
            raise InputError("it holds no named arrays; save them in a .npz or MATLAB file")
        numeric = {name: array for name, array in content.variables.items() if array.dtype.kind in "biufc"}
        if not numeric and content.refused:
            name, why = next(iter(content.refused.items()))
            raise InputError(f"the variable {name!r} {why}")
        limits.check_edges(sum(math.prod(array.shape) for array in numeric.values()))
        dense = {name: a.toarray() if sparse.issparse(a) else a for name, a in numeric.items()}
        return {name: real_numbers(array, f"the entries of {name!r}").copy() for name, array in dense.items()}
