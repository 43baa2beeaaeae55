"""The sentences and JSON fields that deterministic and noisy evidence share."""

from collections.abc import Sequence

from syncert.simulation.rate.runs import Runs
from syncert.simulation.rate.starts import Starts
from syncert.types import Json


def drawn_words(drawn: Sequence[str]) -> list[str]:
    return [f"Drawn within the model's bounds: {'; '.join(drawn)}."] if drawn else []


def common_details(runs: Runs, starts: Starts, seed: int, claims: Json) -> Json:
    return {
        "seed": seed,
        "starts": list(starts.names),
        "duration": runs.t,
        "stopped": runs.stopped,
        "drawn": runs.system.drawn,
        "claims": claims,
    }
