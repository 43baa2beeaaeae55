"""A row of a sweep as a line, of which a cover can speak."""

import numpy as np

from syncert.errors import InputError, Undecided
from syncert.models import Model, serial
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.models.rate.family.line import NESTED, PER_CELL, SETTINGS, Line, Moved
from syncert.network.decimals import exact, nearest
from syncert.types import Floats
from syncert.workflows.sweep.plan import Plan, Values

DRIVE = "drive"


def setting_of(key: str) -> str | None:
    """The setting that `key` changes, if a family can stand for a stretch of that."""
    head = "input" if key == DRIVE else key.partition(".")[0]
    return head if head in PER_CELL else key if key in SETTINGS else None


def line_of(plan: Plan, lo: float, hi: float, rest: Values) -> Line:
    """Raises `Undecided` if the row is no line.

    A key such as "tau.I" gives its value to the same cells whatever that is. So a line that has the row's
    models at two values has them at all. Inputs may be rounded sums, and need `follows` elsewhere.
    """
    key = plan.keys[0]
    first, last = (plan.model_at((value, *rest)) for value in (lo, hi))
    setting = setting_of(key)
    assert setting is not None
    assert isinstance(last, RateModel)
    if last.rest is not None and setting not in NESTED:
        raise Undecided(f"the inputs are solved anew for the resting state at each {key}", "skipped")
    if setting.startswith("delay.") and last.delays is not None and last.delays.declared is not None:
        raise Undecided(f"the delays are declared, so no family stands for a stretch of {key}", "skipped")
    moved: tuple[Moved, ...] = ()
    if setting in PER_CELL:
        ends = zip(_values(first, setting), _values(last, setting), strict=True)
        moved = tuple(Moved(np.flatnonzero(a != b)) for a, b in ends)
    if key == DRIVE:
        at_0, at_1 = (_values(plan.model_at((value, *rest)), setting) for value in (0.0, 1.0))
        moved = tuple(map(_driven, moved, at_0, at_1))
    line = Line(last, setting, moved)
    if not follows(plan, line, (lo, hi), rest):
        raise Undecided(f"no family stands for a stretch of {key} in this model", "skipped")
    return line


def follows(plan: Plan, line: Line, values: Values, rest: Values) -> bool:
    """Whether the line has the very models of the row, at these values."""
    try:
        return not any(serial.difference(line.at(value), plan.model_at((value, *rest))) for value in values)
    except InputError:
        return False


def _values(model: Model, setting: str) -> list[Floats]:
    assert isinstance(model, RateModel)
    roles = [role.least for role in model.roles] if isinstance(model, RateFamily) else [model]
    return [{"b": one.stated_b, "input": one.input.constants}.get(setting, one.stated_tau) for one in roles]


def _driven(moved: Moved, at_0: Floats, at_1: Floats) -> Moved:
    gains = [nearest(exact(at_1[cell]) - exact(at_0[cell])) for cell in moved.cells]
    return Moved(moved.cells, (at_0[moved.cells], np.array(gains)))
