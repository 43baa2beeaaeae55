"""Equilibria and counter-examples of rate networks, in words."""

from syncert.claims.rate.equilibria import Equilibria, Equilibrium
from syncert.claims.rate.refutation import CounterExample
from syncert.figures import at_least, at_most

_VAST = 1e6
"""A wider basin is stated as this, which is still true."""


def sentence(shown: Equilibria) -> str:
    stable = [one for one in shown.found if one.stable]
    unstable = [one for one in shown.found if one.stable is False]
    others = f", and {_count(len(unstable))} unstable" if unstable else ""
    if len(stable) > 1:
        return f"The network is multistable: at least {len(stable)} equilibria are stable{others}"
    if not stable:
        several = f"at least {len(unstable)} unstable equilibria"
        return f"The network has {'an unstable equilibrium' if len(unstable) == 1 else several}"
    (one,) = stable
    runs = "runs whose whole history lies" if shown.delayed else "runs that start"
    near = f"within {at_least(min(one.basin.radius, _VAST))} of it" if one.basin else "near enough to it"
    near += " in (S, τu)" * shown.alpha_kernel
    settles = f"There is a stable equilibrium, with {_active(one)}, and {runs} {near} settle there"
    return settles + (f"; {_count(len(unstable), 'other ')} unstable" if unstable else "")


def table(shown: Equilibria) -> list[str]:
    """A line for each equilibrium."""
    return [f"Equilibrium {k}: {_line(one)}." for k, one in enumerate(shown.found, 1)]


def counter_example(false: CounterExample) -> str:
    far, where = (
        at_least(false.distance),
        "With a constant input from the range, " * (false.input is not None),
    )
    if false.witness == "unstable equilibrium":
        text = "one run rests at an unstable equilibrium, which almost no other run approaches"
    elif len(false.boxes) == 2:
        runs = "two equilibria" if false.witness == "equilibrium" else "two trapped runs"
        text = f"{runs} differ by at least {far} in cell {false.labels[0]}, for ever"
    else:
        run = {
            "envelope": "in the limit of every run",
            "box": "in a run that is trapped in a box",
            "equilibrium": "at an equilibrium",
        }[false.witness]
        if len(false.labels) == 2:
            text = f"{run}, cell {false.labels[0]} stays at least {far} above cell {false.labels[1]}"
        else:
            text = f"{run}, the excitatory cell {false.labels[0]} stays at least {far} from 0"
    if false.member is not None:
        where = f"In one member of the family, {where.lower()}"
    return where + text if where else text[0].upper() + text[1:]


def _line(one: Equilibrium) -> str:
    parts = [{True: "stable", False: "unstable", None: "stability unknown"}[one.stable], _active(one)]
    parts += [_level(one)] if one.active else []
    parts += [f"rate {at_least(one.rate)}"] if one.rate else []
    parts += [f"basin {at_least(min(one.basin.radius, _VAST))}"] if one.basin else []
    if one.eigenvalue is None:
        return ", ".join(parts)
    turning = f" ± {abs(one.eigenvalue.imag):.4g}i, frequency {one.frequency:.4g}" if one.frequency else ""
    return f"{', '.join(parts)}; as evidence only, leading eigenvalue {one.eigenvalue.real:.4g}{turning}"


def _level(one: Equilibrium) -> str:
    """What tells equilibria apart where every cell is active in each, as under a sigmoid."""
    lo, hi = one.interval
    return f"S from {at_least(lo.min())} to {at_most(hi.max())} (mean about {one.state.mean():.3g})"


def _active(one: Equilibrium) -> str:
    n = len(one.state)
    return f"{one.active:,} of {n:,} {'cell' if n == 1 else 'cells'} proven active"


def _count(n: int, other: str = "") -> str:
    return f"1 {other}is" if n == 1 else f"{n} {other and 'others '}are"
