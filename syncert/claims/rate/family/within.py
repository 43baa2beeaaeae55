"""What a family's certificate says of one model that lies within it."""

from dataclasses import replace

from syncert.claims.conclusion import Box, Conclusion, Property, Silence
from syncert.claims.finding import Finding, Status
from syncert.claims.rate.family.membership import outside
from syncert.models import Model
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily


def carried_over(
    family: Model, model: Model, findings: dict[str, Finding], problems: list[str]
) -> tuple[dict[str, Finding], list[str]]:
    """The findings and problems for `model`. Only what is certified of every member carries over."""
    assert isinstance(family, RateFamily)
    if fault := outside(family, model):
        return findings, [
            f"the model is not proven to lie within the certificate's family: {fault}",
            *problems,
        ]
    assert isinstance(model, RateModel)
    return {name: _for_member(family, model, finding) for name, finding in findings.items()}, problems


def _for_member(family: RateFamily, model: RateModel, finding: Finding) -> Finding:
    if finding.status is Status.CERTIFIED and _same_meaning(family, model, finding.conclusion):
        return replace(finding, refutations=())
    reason = "the certificate does not prove it of the family, which says nothing of this one model"
    if finding.status is Status.CERTIFIED:
        reason = "this model classes some cells otherwise, and the silence that is proven does not cover them"
    return Finding(Status.INCONCLUSIVE, reason, finding.conclusion, cause="unchecked")


def _same_meaning(family: RateFamily, model: RateModel, shown: Conclusion | None) -> bool:
    """The silence of E, or of the core, must cover the model's own."""
    silence = shown.silence if isinstance(shown, Box) else shown
    if shown is None or not isinstance(silence, Silence):
        return True
    parts, silent = model.network.partition, set(family.network.names(shown.silent(len(family.network))))
    return silent >= set(
        model.network.names(parts.E if silence.property is Property.EXCITATORY_SILENCE else parts.core)
    )
