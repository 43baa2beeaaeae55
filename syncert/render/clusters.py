"""Agreement within clusters, in words."""

from syncert.claims.cluster_conclusions import ClusterAgreement, NeuronClusters
from syncert.figures import at_most


def sentence(shown: ClusterAgreement) -> str:
    clusters, told = shown.clusters, shown.informative
    n, count = len(clusters.labels), int(told.sum())
    cells = int(clusters.sizes[: clusters.count][told].sum())
    which = "one cluster" if count == 1 else f"each of {count:,} clusters"
    share = f"all {n:,} cells" if cells == n else f"{cells:,} of the {n:,} cells"
    subject = f"All {n:,} cells" if len(clusters.sizes) == 1 else f"The cells of {which} ({share})"
    if widest := float(shown.spreads[told].max(initial=0)):
        text = f"{subject} end up within {at_most(widest)} of each other"
        if isinstance(shown, NeuronClusters):
            text += f" in x, where |x| ≤ {at_most(shown.heights.max())}"
        elif shown.levels is not None:
            text += f", at levels of up to {at_most(shown.heights[told].max())}"
    elif shown.trivial:
        text = f"{subject} agree, but only by falling silent"
    else:
        text = f"{subject} approach each other" + ", on paths that are not proven bounded" * (
            shown.levels is None
        )
    if empty := clusters.count - count:
        text += f"; for {empty:,} more, the bound is no narrower than the envelope"
    return text
