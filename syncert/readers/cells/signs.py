"""What a sign, a class or a transmitter says about a cell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from syncert.network.signs import EITHER_WORD, folded, stated_sign
from syncert.readers.tables.frame import TextColumn
from syncert.types import Indices

UNKNOWN, DROP, EITHER = 0, 2, 3
"""Beside +1 and −1: no sign is known; such cells are to be left out; both signs are to be covered."""

_TRANSMITTERS = {
    spelling: name
    for name, spellings in {
        "acetylcholine": "ach cholinergic",
        "gaba": "gabaergic",
        "glycine": "gly glycinergic",
        "glutamate": "glu glut glutamatergic",
        "dopamine": "da dop dopaminergic",
        "serotonin": "ser 5ht serotonergic",
        "octopamine": "oct oa octapamine octopaminergic",
        "tyramine": "tyr",
        "histamine": "his hist",
        "noradrenaline": "norepinephrine",
    }.items()
    for spelling in (name, *spellings.split())
}
_SIGNS = {"acetylcholine": 1, "gaba": -1, "glycine": -1}
_GLUTAMATE = {"fly": -1, "mammal": 1}
_NOTHING = frozenset(("", "na", "n/a", "nan", "none", "null", "unknown", "unclear", "?"))


def says_nothing(label: str) -> bool:
    return label.casefold() in _NOTHING


def canonical(label: str) -> str:
    """One spelling for each transmitter, without footnote marks and remarks."""
    word = re.sub(r"\s+-\s.*", "", folded(label)).strip("*†‡. ")
    return _TRANSMITTERS.get(word.replace("-", ""), word)


def transmitters(label: str) -> list[str]:
    """The transmitters that `label` names. A cell that only takes one up is not known to release it."""
    parts = (canonical(part) for part in re.split(r"[,;/+&_|]| and ", label))
    return [part for part in parts if part in _TRANSMITTERS]


@dataclass(frozen=True)
class SignRules:
    species: str | None
    chosen: Mapping[str, int]
    """The user's own signs, by canonical label."""

    def chooses(self, label: str) -> bool:
        return any(name in self.chosen for name in (canonical(label), *transmitters(label)))

    def understands(self, label: str) -> bool:
        return bool(stated_sign(label) or transmitters(label) or self.chooses(label))

    def sign(self, label: str) -> int:
        if (name := canonical(label)) in self.chosen:
            return self.chosen[name]
        if stated := stated_sign(label):
            return stated
        if name == EITHER_WORD:
            return EITHER
        # In "GABA, dopamine" the fast transmitter decides. Glutamate of unknown sign leaves it unknown.
        known = [name for name in transmitters(label) if name == "glutamate" or self._transmitter_sign(name)]
        signs = set(map(self._transmitter_sign, known))
        if EITHER in signs and DROP not in signs:
            return EITHER
        return signs.pop() if len(signs) == 1 else UNKNOWN

    def signs(self, labels: TextColumn) -> Indices:
        """+1, −1, UNKNOWN, DROP or EITHER for each row."""
        return np.array([self.sign(value) for value in labels.values], dtype=np.int8)[labels.codes]

    def _transmitter_sign(self, name: str) -> int:
        usual = _GLUTAMATE.get(self.species or "") if name == "glutamate" else _SIGNS.get(name)
        return self.chosen.get(name, usual or UNKNOWN)
