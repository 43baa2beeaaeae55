"""From cells and edges to a Network: repeated pairs are merged, and gap junctions made symmetric."""

import numpy as np
from scipy import sparse

from syncert.network import Network
from syncert.network.assembly import assemble
from syncert.readers.cells.signing import Signed
from syncert.readers.cells.signs import DROP, EITHER
from syncert.readers.content import Wiring
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.trimming import keep_cells, trim
from syncert.types import Sparse
from syncert.validation import listing


def build(wiring: Wiring, signed: Signed, options: Options, log: Log) -> Network:
    edges, dropped = wiring.synapses, signed.cells == DROP
    weights, present = signed.weights, signed.weights != 0
    rows = int(np.count_nonzero(present))
    if options.repeats == "mean":
        present = present | (edges.weights == 0)
    keep = slice(None) if present.all() else present
    network = Network.from_edges(
        wiring.labels,
        edges.pre[keep],
        edges.post[keep],
        weights[keep],
        delays=None if edges.delays is None else edges.delays[keep],
        mean=options.repeats == "mean",
        gap_junctions=_gap_matrix(wiring, options, log),
        declared=np.where(abs(signed.cells) == 1, signed.cells, 0),
        either=signed.cells == EITHER,
        annotations=wiring.annotations,
    )
    log.use("repeats", when=len(weights[keep]) > network.edges)
    if rows > network.edges:
        merged = "averaged" if options.repeats == "mean" else "summed"
        delays = "" if edges.delays is None else "; each merged pair takes its longest delay"
        log.note(f"{merged} {count(rows - network.edges, 'repeat')} of a pair of cells{delays}")
    return trim(keep_cells(network, ~dropped, "by their sign", log), options, log)


def _gap_matrix(wiring: Wiring, options: Options, log: Log) -> Sparse:
    """A junction may be listed from one end or from both, and counts once."""
    gaps, labels = wiring.gaps, wiring.labels
    if not len(gaps.weights):
        return None
    listed, _ = assemble(len(labels), gaps.pre, gaps.post, gaps.weights, mean=options.repeats == "mean")
    log.use("repeats", when=len(gaps.weights) > listed.nnz)
    larger, smaller = listed.maximum(listed.T), listed.minimum(listed.T)
    pairs, twice = sparse.triu(larger).nnz, sparse.triu(smaller, k=1).nnz
    how = f"; the {twice:,} listed from both ends count once" if twice else ""
    log.note(f"kept {count(pairs, 'gap junction')} apart from the synapses{how}")
    # Where listing from both ends is the rule, a junction that is listed once is a disagreement too.
    differ = larger != smaller
    differ = sparse.triu(differ if 2 * twice > pairs else differ.multiply(smaller != 0), format="coo")
    differ.eliminate_zeros()
    if differ.nnz:
        examples = [f"{labels[i]}–{labels[j]}" for i, j in zip(differ.row, differ.col, strict=True)]
        log.warn(
            f"the two directions disagree for {count(differ.nnz, 'gap junction')} ({listing(examples, 3)}); "
            "the larger weight was kept"
        )
    return larger
