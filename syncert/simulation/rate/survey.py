"""What the runs show of uncertified properties: is a theorem conservative, or is synchrony absent?"""

from collections.abc import Iterable

import numpy as np

from syncert.claims.conclusion import Property
from syncert.integrators.rate import System
from syncert.network import Network
from syncert.network.clusters import Clustering
from syncert.simulation.rate.runs import Window
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.targets import CLOSE, Box, Rest, Target, target_of
from syncert.types import Json, Mask

SYNCHRONY = (Property.FULL_SYNC, Property.PARTIAL_SYNC, Property.EXCITATORY_SILENCE)
WHO = dict(zip(SYNCHRONY, ("all cells", "the core cells", "the excitatory cells"), strict=True))
_STILL = 1e-3
_SHRINKING, _GROWING = 0.9, 1.05


def silent_figures(silent: Mask | None) -> dict[str, float]:
    return (
        {} if silent is None else {"silent_cells": float(silent.sum()), "silent_share": float(silent.mean())}
    )


def in_all(answers: Iterable[bool | None]) -> bool | None:
    """False at the first that is; or else None if any cannot tell."""
    joint: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        joint = joint and answer
    return joint


class Approach:
    """For each run, whether it has arrived at a target, is nearing it, or is stuck short of it."""

    def __init__(self, target: Target, runs: int) -> None:
        self._target, self.gap = target, np.full(runs, np.inf)
        self.arrived, self.stuck = np.zeros(runs, bool), np.zeros(runs, bool)
        self.nearing = np.ones(runs, bool)

    def see(self, window: Window) -> None:
        by_cell, before = self._target.distance(window), self.gap
        self.gap = by_cell.max(axis=0)
        self.arrived = np.asarray((by_cell <= CLOSE * self._target.scale(window)).all(axis=0))
        self.stuck = ~self.arrived & (np.abs(self.gap - before) <= _STILL * self.gap)
        self.nearing = self.arrived | (self.gap < _SHRINKING * before)

    @property
    def is_final(self) -> bool:
        return bool(self.arrived.all() or self.stuck.any())


class Survey:
    def __init__(
        self,
        system: System,
        starts: Starts,
        wanted: Iterable[Property],
        network: Network,
        clusters: Clustering | None = None,
    ) -> None:
        """The properties are about the classes of `network`, which a member of a family need not share."""
        self._core = network.partition.core
        self._system, self._starts, self._everyone = system, starts, np.ones(system.n, bool)
        targets = {name: target_of(name, network, starts, clusters) for name in wanted}
        self._seen = {name: Approach(target, len(starts)) for name, target in targets.items() if target}
        self._window: Window | None = None
        self._blew_up = False
        self._before: Window | None = None
        self._growing = False
        """Whether some run is at a new height. Cells that grow together seem to agree, however far apart."""
        self._fading = True
        """Whether some cell may yet fall silent."""

    def see(self, window: Window, stopped: str | None) -> None:
        self._blew_up = stopped == "blow-up"
        if self._blew_up or not stopped:
            before, self._window = self._window, window
            self._before, sizes = before, window.size.max(axis=0)
            if before is not None and not self._system.model.activation.bounded:
                rising = sizes > _GROWING * before.size.max(axis=0)
                self._growing = bool((rising & (sizes >= window.peak.max(axis=0))).any())
            active = window.size > CLOSE * window.peak
            self._fading = before is None or bool((active & (window.size < before.size / 2)).any())
            for approach in self._seen.values():
                approach.see(window)

    @property
    def settled(self) -> bool:
        """Whether running longer is unlikely to change what `words` says."""
        approaches = self._seen.values()
        if self._growing or (self._fading and len(approaches) > 1):
            return False
        if len(approaches) == 1 or self.converged:
            return all(approach.is_final for approach in approaches)
        return all((approach.arrived | approach.stuck).all() for approach in approaches)

    @property
    def converged(self) -> bool:
        return any(self.holds(name) for name in SYNCHRONY)

    def holds(self, name: Property) -> bool | None:
        """None if it makes no sense here, or if every run that has not arrived is still on its way."""
        if name not in self._seen or self._window is None:
            return None
        approach = self._seen[name]
        if approach.arrived.all():
            return None if self._blew_up or self._growing else True
        if self._blew_up:
            return False
        return None if self._is_early or approach.nearing.all() else False

    def silent(self) -> Mask:
        """The cells that fall silent in every run."""
        if self._window is None:
            return ~self._everyone
        return np.asarray((Box.silence(self._everyone).relative_distance(self._window) <= CLOSE).all(axis=1))

    @property
    def surely_silent(self) -> Mask | None:
        """None unless the runs are long enough to tell."""
        return None if self._fading or self._is_early or self._blew_up or self._growing else self.silent()

    @property
    def figures(self) -> dict[str, float]:
        return silent_figures(self.surely_silent)

    def to_json(self, *, finished: bool) -> Json:
        """Unless `finished`, only the answers that a longer run could not change."""
        known = [name for name, approach in self._seen.items() if finished or approach.is_final]
        return {"holds": {str(name): self.holds(name) for name in known}, "observed": self.figures}

    def words(self, agreeing: str = "") -> str:
        """`agreeing` says which groups of cells are proven to agree, if any."""
        for name in SYNCHRONY:
            if self.holds(name):
                return (
                    f"In every run {self._outcome_words(name)}, so for {name} the claims seem merely "
                    "conservative here; other starts may end otherwise."
                )
        if self._blew_up:
            return "Activity grows without bound."
        if self._growing:
            return "Activity is still growing, so the runs cannot tell whether the cells synchronize."
        if self._window is None or any(self.holds(name) is None for name in self._seen):
            return "The runs have not settled, so they cannot tell whether the cells synchronize."
        # A run that sits at 0 from the start shows nothing.
        moved = self._starts.state.any(axis=(0, 1)) | self._window.size.any(axis=0)
        for name in SYNCHRONY:
            if name in self._seen and (count := (self._seen[name].arrived & moved).sum()):
                worst = self._starts.names[int(self._seen[name].gap.argmax())]
                some = f"{self._outcome_words(name)} in {count} of {moved.sum()} runs"
                return f"Synchrony depends on the start: {some}, but not from {worst}."
        silent = f"; {count:,} of {self._system.n:,} fall silent" if (count := self.silent().sum()) else ""
        opening = (
            f"Although {agreeing}, in these runs the cells as a whole"
            if agreeing
            else "In these runs the cells"
        )
        return f"{opening} {self._ending(self._window)}{silent}."

    def _ending(self, window: Window) -> str:
        moving = Rest(self._everyone).relative_distance(window) > _STILL
        if not moving.any():
            return "do not synchronize: they rest at different levels"
        swing = window.hi - window.lo
        one_way = np.abs(window.S[-1] - window.S[0]) >= _SHRINKING * swing
        earlier = swing if self._before is None else self._before.hi - self._before.lo
        if (one_way | (swing < _SHRINKING * earlier))[moving].all():
            return "have not synchronized by the end: they are still settling slowly"
        return "do not synchronize: they keep moving"

    @property
    def _is_early(self) -> bool:
        return self._window is None or self._window.times[-1] < 3 * self._system.passage_time

    def _outcome_words(self, name: Property) -> str:
        cells = self._core if name is Property.PARTIAL_SYNC else self._everyone
        silent = name is Property.EXCITATORY_SILENCE or self.silent()[cells].all()
        return f"{WHO[name]} {'fall silent' if silent else 'agree'}"
