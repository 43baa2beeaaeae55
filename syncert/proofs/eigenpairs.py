"""Some eigenpairs of a symmetric matrix, in floating point. They are guesses, and prove nothing."""

from contextlib import suppress

from scipy.linalg import LinAlgError, eigh

from syncert.types import Floats


def eigenpairs(X: Floats, first: int, last: int) -> tuple[Floats, Floats]:
    """From the `first` to the `last`, in rising order and counted from 0."""
    # Among many equal eigenvalues, LAPACK's search for a few may fail, or return fewer than were asked for.
    with suppress(LinAlgError):
        values, vectors = eigh(X, subset_by_index=(first, last))
        if len(values) == last - first + 1:
            return values, vectors
    values, vectors = eigh(X, driver="evd")
    return values[first : last + 1], vectors[:, first : last + 1]
