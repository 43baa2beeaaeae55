"""Where a true result about neurons or populations says less than it seems to."""

from collections.abc import Iterator

from scipy import sparse
from scipy.sparse.csgraph import connected_components

from syncert.claims.neuron_conclusions import SynchronousRest
from syncert.claims.population_conclusions import CloseGates, Convergence, StuckGates
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.workflows.result import Result


def of_result(result: Result) -> Iterator[str]:
    model, best = result.model, result.headline
    match best and best.conclusion:
        case SynchronousRest() if isinstance(model, HindmarshRoseModel) and (parts := _parts(model)) > 1:
            what = "neurons" if parts == len(model.network) else "parts of the network"
            yield (
                f"That says nothing of coupling: the {parts:,} {what} are not coupled to each other, "
                "and agree only because each rests by itself."
            )
        case Convergence(sense="in the mean"):
            yield "That is the mean over the noise. It says nothing of any one noisy path."
        case CloseGates() if any(isinstance(claim.conclusion, StuckGates) for claim in result):
            yield "That says little: the gates agree because they all stick at 1, and make no bursts."


def _parts(model: HindmarshRoseModel) -> int:
    """The connected components of the junctions and synapses that have any strength."""
    network = model.network
    acting = [
        abs(W.csr) for W, strength in ((network.gaps, model.sigma), (network.synapses, model.g_s)) if strength
    ]
    links = sum(acting, start=sparse.csr_array((len(network), len(network))))
    return int(connected_components(links, directed=False)[0])
