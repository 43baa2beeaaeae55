"""Where a rate model's runs begin, if it says. Proofs hold from every start, so most models do not."""

from typing import Any, NamedTuple

import numpy as np

from syncert.errors import InputError
from syncert.models.rate import forms, per_cell
from syncert.models.rate.activation import Activation
from syncert.models.rate.signals import Signals
from syncert.network import Network
from syncert.types import Floats, Mask
from syncert.validation import listing


class Start(NamedTuple):
    history: Signals | None
    state: Floats | None
    slope: Floats | None

    @classmethod
    def of(cls, network: Network, history: Any, initial: Any, slope: Any) -> "Start":
        """From the settings `history`, `initial` and `initial_slope`."""
        past = None if history is None else _history(network, history)
        if past is not None and initial is not None:
            raise InputError("dynamics has both initial and history; the history's value at 0 is the start")
        state = _numbers(network, initial, "initial") if past is None else _at_zero(past)
        if slope is not None and state is None:
            raise InputError("dynamics.initial_slope needs dynamics.initial too")
        return cls(past, state, _numbers(network, slope, "initial_slope"))

    def refuse_negative(self, network: Network, activation: Activation, tau: Floats) -> None:
        if self.state is None or not activation.non_negative:
            return
        negative, what = self.state < 0, "initial"
        if self.history is not None:
            negative, what = negative | _dips_below_zero(self.history), "history"
        if self.slope is not None and not negative.any():
            # Rounding must not refuse a start with u = Ṡ + S/τ exactly 0.
            negative, what = self.slope < -self.state / tau * (1 + 1e-15), "initial_slope + S/τ"
        if negative.any():
            raise InputError(
                f"dynamics.{what} is negative for {listing(network.names(negative))}, but with the "
                f"activation {activation.name} it should be 0 or more"
            )


def _numbers(network: Network, setting: Any, key: str) -> Floats | None:
    return None if setting is None else per_cell.numbers(network, setting, key, None)[0]


def _history(network: Network, setting: Any) -> Signals:
    history = per_cell.signals(network, setting, "history", None)[0]
    if any(isinstance(form, forms.Range) for form in history.forms):
        raise InputError("dynamics.history is a range; give a constant, ramp, sinusoid or samples")
    return history


def _at_zero(history: Signals) -> Floats:
    starts = [float(form(0.0)) for form in history.forms if not isinstance(form, forms.Range)]
    return np.where(history.varying, np.array([*starts, 0.0])[history.which], history.constants)


def _dips_below_zero(history: Signals) -> Mask:
    """The cells whose history is negative at some t < 0."""
    dips = [
        form.slope > 0 if isinstance(form, forms.Ramp) else (form.bounds()[0] or 0) < 0
        for form in history.forms
    ]
    return np.asarray(np.array([*dips, False])[history.which])
