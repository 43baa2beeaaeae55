"""Claims about the propofol field of Hutt & Longtin 2010."""

from syncert.claims.conclusion import Property
from syncert.claims.propofol_field.theorems import Modes, PowerRises, SmallGain, States, Unique

_ON_BRANCH = "the model's branch has a resting state"

CLAIMS = (
    States(
        id="field-states",
        property=Property.EQUILIBRIA,
        condition="every root of a_e·S_E(V) − a_i·f(p)·S_I(V) − V is isolated",
        conclusion="the number of uniform resting states, with enclosures of them and of their gains",
    ),
    Unique(
        id="field-unique",
        property=Property.EQUILIBRIA,
        condition="c_e = c_i and Θ_E ≤ min(Θ_I, 0), or exactly one root is isolated",
        conclusion="there is one uniform resting state; along a sweep, this changes at the folds",
    ),
    Modes(
        id="field-stable",
        property=Property.LOCAL_STABILITY,
        hypotheses=_ON_BRANCH,
        condition="the dispersion relation meets the Routh–Hurwitz conditions at every wave number",
        conclusion="every mode about the resting state decays, faster than the rate",
    ),
    SmallGain(
        id="field-small-gain",
        property=Property.LOCAL_STABILITY,
        hypotheses=_ON_BRANCH,
        condition="g_e + g_i < 1",
        conclusion="every mode about the resting state decays, whatever the speed of conduction",
    ),
    Modes(
        id="field-unstable",
        property=Property.INSTABILITY,
        hypotheses=_ON_BRANCH,
        condition="a Routh–Hurwitz condition is negative at some wave number, as when g_e − g_i > 1",
        conclusion="that mode about the resting state grows",
    ),
    PowerRises(
        id="field-power-rises",
        property=Property.DOSE_RESPONSE,
        hypotheses="a_i > 0, and the resting state is stable at every wave number",
        condition="g_e − g_i rises with the dose; with equal thresholds and slopes, c·V·S(V)/S_max > 1",
        conclusion="the EEG power at 0 Hz rises with the dose; along a sweep, this changes at its peak",
    ),
)
