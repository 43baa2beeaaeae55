"""The words that state a sign."""

import re
import unicodedata

EITHER_WORD = "either"
"""Marks a cell that may be excitatory or inhibitory."""

_EXCITATORY = re.compile(r"\+|\+?1(\.0+)?|e|ex|exc|excit(atory|ation|es)?|pos(itive)?")
_INHIBITORY = re.compile(r"-|-1(\.0+)?|i[12]?|inh|inhib(itory|ition|its)?|neg(ative)?")
_AROUND_A_SIGN = re.compile(r"^aibs_coarse_|(?<=tory)[ _-]?(neuron|interneuron|cell)s?$")
"""MICrONS writes excitatory_neuron and aibs_coarse_inhibitory."""


def folded(label: str) -> str:
    """`label` in lower case, with plain characters for full-width ones and for dashes."""
    return unicodedata.normalize("NFKC", label).strip().casefold().replace("−", "-").replace("–", "-")


def stated_sign(label: str) -> int:
    """+1 or −1 if `label` is a word for a sign, such as "E", "inhibitory" or "-", and otherwise 0."""
    word = _AROUND_A_SIGN.sub("", folded(label).removesuffix("."))
    return 1 if _EXCITATORY.fullmatch(word) else -1 if _INHIBITORY.fullmatch(word) else 0
