"""The conclusions about neurons and populations, in words."""

from collections import Counter

from flint import arb

from syncert.claims import neuron_conclusions as neurons
from syncert.claims import population_conclusions as populations
from syncert.claims.conclusion import Conclusion, Property
from syncert.figures import at_most
from syncert.models.mean_field.populations import Pair
from syncert.network.decimals import nearest
from syncert.proofs.intervals import in_words

_MODES = {
    "listed": "the listed wave numbers",
    "all": "every wave number",
    "any-delay": "every wave number, whatever the delays",
}


def sentence(shown: Conclusion) -> str:
    """With a capital, and no full stop. Empty for a conclusion with no particulars."""
    match shown:
        case neurons.VoltageBound(radius=radius):
            return f"Every solution is bounded, with |x| ≤ {radius!r} in the limit"
        case neurons.Synchrony():
            starts = "every start" if shown.property is Property.FULL_SYNC else "starts close enough together"
            return f"All {shown.neurons:,} neurons synchronize from {starts}, on a common path"
        case neurons.SynchronousRest(state=state):
            return f"From starts close enough to it, all neurons come to rest together at x = {state[0]:.6g}"
        case populations.InvariantBox():
            box = " × ".join(f"[0, {at_most(top)}]" for top in shown.corner)
            return f"Every orbit of the mean field tends to the box {box}"
        case populations.Equilibria():
            return _equilibria(shown)
        case populations.HopfPoints():
            where = " and ".join(f"[{lo!r}, {hi!r}]" for (lo, hi), _ in shown.points)
            return f"The mean field has a Hopf point at {shown.key} in {where}"
        case populations.Convergence():
            return _convergence(shown)
        case populations.CommonLimit(may_drop=True):
            return (
                f"E and I tend to a common value; this start may rest at {_point(shown.point)} or drop to 0"
            )
        case populations.CommonLimit():
            return f"E and I tend to a common value; from this start, to {_point(shown.point)}"
        case populations.RestingStates(potentials=()):
            return "The field has exactly one uniform resting state"
        case populations.RestingStates(count=count):
            places = ", ".join(_number(V, 5) for V in shown.potentials)
            return f"The field has exactly {count} uniform resting state{'s' * (count > 1)}, at {places} mV"
        case populations.DecayingModes():
            return f"The {_resting(shown.state)} is linearly stable at {_MODES[shown.modes]}"
        case populations.GrowingMode(wave_number=k):
            mode = f"the mode of wave number {k:g} per mm" if k else "the uniform mode"
            how = " in oscillations" if shown.oscillatory else ""
            return f"The {_resting(shown.state)} is unstable: {mode} grows{how}"
        case populations.RisingPower():
            return f"At the {_resting(shown.state)}, the EEG power at 0 Hz rises with the dose"
        case populations.CloseGates(vacuous=True):
            return (
                f"No synchrony is shown: a bound of {at_most(shown.spread)} says nothing of gates in [0, 1]"
            )
        case populations.CloseGates():
            gates, bound = f"the gates of the {shown.columns} columns", at_most(shown.spread)
            return f"From any start, {gates} end up within {bound} of each other"
        case populations.StuckGates():
            return (
                "Every substrate grows without bound and every gate sticks at 1, so the gates make no bursts"
            )
    return ""


def _equilibria(shown: populations.Equilibria) -> str:
    places = " and ".join(f"({_number(state.E, 6)}, {_number(state.I, 6)})" for state in shown.states)
    match shown.property:
        case Property.OSCILLATION:
            orbits = f"every orbit but the equilibrium at {places}"
            return f"The mean field oscillates: {orbits} tends to a periodic orbit"
        case Property.GLOBAL_STABILITY:
            return f"Every orbit of the mean field tends to the stable state (E, I) = {places}"
        case Property.EQUILIBRIA if shown.total == 1:
            return f"The mean field has exactly 1 equilibrium, at {places}: {shown.states[0].type}"
        case Property.EQUILIBRIA:
            types = ", ".join(f"{name} ({n})" for name, n in Counter(s.type for s in shown.states).items())
            return f"The mean field has exactly {shown.total} equilibria: {types}"
    stable = (
        "a locally stable state" if len(shown.states) == 1 else f"{len(shown.states)} locally stable states"
    )
    among = "its only equilibrium" if shown.total == 1 else f"among {shown.total} equilibria"
    return f"The mean field has {stable} at (E, I) = {places}, {among}"


def _convergence(shown: populations.Convergence) -> str:
    tends = f"The mean field tends {shown.sense}"
    if shown.sense == "in the mean":
        tends = "The mean path of the mean field tends"
    elif shown.property is Property.MULTISTABILITY:
        tends = f"The mean field is stochastically multistable: it tends {shown.sense}"
    line = f"a point on a line of equilibria; from this start, to {_point(shown.point)}"
    return f"{tends} to {'0 from every start' if shown.unique else line}"


def _point(point: Pair) -> str:
    return f"(E, I) = ({nearest(point[0]):.6g}, {nearest(point[1]):.6g})"


def _resting(state: populations.RestingState) -> str:
    return f"{state.branch} resting state at {_number(state.V, 5)} mV".lstrip()


def _number(ends: populations.Ends, digits: int) -> str:
    return in_words(arb(ends[0]).union(arb(ends[1])), digits)
