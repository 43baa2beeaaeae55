"""syncert claims."""

from collections.abc import Iterator
from typing import Annotated

import typer
from rich.console import RenderableType

from syncert.claims.claim import AnyClaim
from syncert.claims.registry import claims_of
from syncert.cli import console, options
from syncert.errors import InputError
from syncert.kinds import KINDS
from syncert.render.terminal import text
from syncert.validation import suggest


def claims(
    name: Annotated[str | None, typer.Argument(metavar="[ID]", help="Show only this claim.")] = None,
    kind: Annotated[str | None, typer.Option(metavar="NAME", help="Only this kind of model.")] = None,
    as_json: options.AsJson = False,
) -> int:
    """List the claims, with their hypotheses and sources."""
    every = [(of, claim) for of in ([kind] if kind else KINDS) for claim in claims_of(of)]
    chosen = [(of, claim) for of, claim in every if name in (None, claim.id)]
    if not chosen:
        known = [claim.id for _, claim in every]
        raise InputError(f"there is no claim {name!r}; {suggest(str(name), known)}")
    listed = [claim.to_json() | {"kind": of} for of, claim in chosen]
    lines = (line for of, claim in chosen for line in _entry(of, claim))
    console.answer({"format": "syncert-claims/1", "claims": listed} if as_json else lines)
    return 0


def _entry(kind: str, claim: AnyClaim) -> Iterator[RenderableType]:
    source = "syncert's own" if claim.source == "syncert" else claim.source
    yield text(claim.id, "bold") + text(f"  ({source}; kind {kind})")
    yield text(f"  given  {claim.hypotheses}")
    yield text(f"  if     {claim.condition}")
    yield text(f"  then   {claim.property}: {claim.conclusion}")
    yield ""
