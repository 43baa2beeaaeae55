"""The other kinds of model: a bundled example with its numbers moved, checked again and simulated."""

import numpy as np

import syncert
from soak.trial import Trial, reopened, simulated
from syncert.readers import examples
from syncert.readers.model_file import read_model_file


def trials(seed: int, *, simulate: bool = True) -> list[Trial]:
    """One for each claim of the drawn model."""
    rng = np.random.default_rng(seed)
    files = [read_model_file(examples.PREFIX + name) for name in examples.names()]
    files = [file for file in files if file.kind != "rate" and "file" not in file.network]
    file = files[seed % len(files)]
    numbers = [key for key, value in file.dynamics.items() if isinstance(value, float)]
    changes = {key: float(f"{file.dynamics[key] * 2 ** rng.uniform(-1, 1):.4g}") for key in numbers}
    try:
        model = file.load().with_values(changes)
    except syncert.InputError:
        model = file.load()  # the moved numbers left the model's range
    result = syncert.verify(model)
    faults = reopened(result)
    outcome = simulated(result, seed, faults) if simulate else None
    first, *rest = result.claims
    return [
        Trial(seed, first.id, str(first.status), _counts(first), outcome, None, tuple(faults)),
        *(Trial(seed, claim.id, str(claim.status), _counts(claim), None, None, ()) for claim in rest),
    ]


def _counts(claim: syncert.ClaimResult) -> bool:
    """These draws do not aim at a boundary, so every one counts as far from it."""
    return claim.status != "not-applicable"
