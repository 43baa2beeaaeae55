"""A checked conclusion or finding, in words."""

import json

import numpy as np

from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import (
    Agreement,
    Box,
    Conclusion,
    Continuum,
    Entrainment,
    Limit,
    NearAgreement,
    Property,
    Refutation,
    Silence,
)
from syncert.claims.finding import Finding, Remedy, Status
from syncert.claims.rate.equilibria import Equilibria
from syncert.claims.rate.refutation import CounterExample
from syncert.claims.rate.row_sums import CommonPath
from syncert.claims.rate.settling import Settling
from syncert.figures import at_most
from syncert.models import Model
from syncert.models.rate.family import RateFamily
from syncert.render import clusters, equilibria, family
from syncert.types import Json
from syncert.validation import listing

WITHIN = (
    "The model lies within the certificate's family, so what is certified holds of it. A failure or a "
    "refutation is of one member only, and is left out."
)
_WITHOUT_FLAG = ("normalise_inputs",)
"""Keys that only --set reaches."""


def sentence(shown: Conclusion) -> str:
    """With a capital, and no full stop."""
    match shown:
        case Silence():
            return _silence(shown)
        case Box(silence=Silence() as silence):
            return _silence(silence)
        case Settling():
            return _settling(shown)
        case Box(interval=(lo, _)):
            silent = shown.silent(len(lo)).sum()
            return f"Every cell ends up in a proven interval, and {silent:,} of {len(lo):,} are proven silent"
        case Agreement(limit=Limit.CONSTANT):
            who = "core cells" if shown.property is Property.PARTIAL_SYNC else "cells"
            return f"All {who} agree on one constant value, which need not be 0"
        case CommonPath(growth=float() as growth):
            return f"All {shown.cells.sum():,} cells converge to one common path, but {_runaway(growth)}"
        case Agreement():
            return f"All {shown.cells.sum():,} cells converge to one common path, which need not be 0"
        case NearAgreement(vacuous=True):
            return (
                f"No synchrony is shown: the bound of {at_most(shown.spread)} on the distance between cells "
                f"says nothing, since they all end in a range about {shown.width:.4g} wide"
            )
        case NearAgreement():
            bound = at_most(shown.spread)
            return f"In the limit all {shown.cells.sum():,} cells stay within {bound} of each other"
        case ClusterAgreement():
            return clusters.sentence(shown)
        case Entrainment():
            return "Any two runs under the same input approach each other"
        case Continuum():
            return "Every run settles at one of a continuum of stable equilibria"
        case Equilibria():
            return equilibria.sentence(shown)
        case CounterExample():
            return equilibria.counter_example(shown)
        case Refutation():
            return f"Some admissible run lacks {shown.property}"
    from syncert.render import kind_sentences  # it loads flint, which rate networks may not need

    return kind_sentences.sentence(shown)


def _settling(shown: Settling) -> str:
    text = "Any two runs under the same input approach each other"
    if shown.at_rest:
        text = "Every run settles at one and the same stable equilibrium"
    if not isinstance(shown, Box):
        return text
    n = len(shown.interval[0])
    silent = int(shown.silent(n).sum())
    # A cell on a kink may be silent too, so the count is only what is proven.
    verb = "is" if silent == 1 else "are"
    return f"{text}, and {silent:,} of {n:,} cells {verb} proven to fall silent" if silent else text


def _runaway(growth: float) -> str:
    if not growth:
        return "that says little: nothing is shown to damp the path, so it may grow without bound"
    return (
        f"that says little: from large enough starts the path grows without bound, about as e^({growth:.4g}t)"
    )


def gist(shown: str, limit: str | None) -> str:
    """A few words that tell one conclusion from another, to stand beside a margin."""
    return _GISTS.get((shown, limit), str(shown))


_GISTS: dict[tuple[str, str | None], str] = {
    (Property.FULL_SYNC, Limit.SILENCE): "silence of all cells",
    (Property.FULL_SYNC, Limit.PATH): "synchrony on a common path",
    (Property.PARTIAL_SYNC, Limit.SILENCE): "silence of the core",
    (Property.EXCITATORY_SILENCE, Limit.SILENCE): "silence of the excitatory cells",
}


def _silence(shown: Silence) -> str:
    n, what, rest = np.count_nonzero(shown.cells), "", " in mean square" * shown.mean_square
    if shown.property is Property.EXCITATORY_SILENCE:
        what = "excitatory "
        rest += f"; this does not cover the mixed cells {listing(shown.mixed)}" if shown.mixed else ""
    elif not shown.cells.all():
        what, rest = "core ", f"{rest}: every cell outside I₂"
    return (f"The one {what}cell falls silent" if n == 1 else f"All {n:,} {what}cells fall silent") + rest


def summary(best: Finding | None, claim: str | None) -> str:
    """The first sentence of a result, from the claim that says most."""
    if best is None or best.conclusion is None:
        return "No conclusion is proven."
    condition = "" if best.status is Status.CERTIFIED else ", on an unproven assumption"
    return f"{sentence(best.conclusion)} (by {claim}{condition})."


def extent(model: Model, *, proven: bool) -> str:
    """For a family, what follows the summary."""
    if not isinstance(model, RateFamily):
        return ""
    opening = "That holds in" if proven else "The question is about"
    return f" {opening} each network with {family.ranges(model)}.{family.kept_classes(model)}"


def family_json(model: Model) -> Json:
    return {"family": family.to_json(model)} if isinstance(model, RateFamily) else {}


def member_json(model: Model, member: Model | None) -> Json:
    return {} if member is None else {"member": family.member(model, member)}


def reason(finding: Finding, model: Model) -> str:
    """The checker's reason, with the cells at fault and the flags that might help."""
    text = finding.reason
    if finding.culprits is not None and model.network is not None:
        text += f": {listing(model.network.names(finding.culprits), most=4)}"
    if finding.member is not None:
        text += f" (the member: {family.member(model, finding.member)})"
    if finding.remedies:
        text += f"; try {', or '.join(map(flags, finding.remedies))} (a guess, not verified)"
    return text


def flags(remedy: Remedy) -> str:
    """Keys of the model file as they are typed on the command line."""
    return " with ".join(_flag(key, value) for key, value in remedy.items())


def _flag(key: str, value: object) -> str:
    if key in _WITHOUT_FLAG:
        return f"--set {key}={json.dumps(value)}"
    name = "--" + key.removeprefix("network.").replace("_", "-").replace(".", "-")
    return name if value is None or value is True else f"{name} {value}"
