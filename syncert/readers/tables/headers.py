"""The headers that are recognised. Each role has patterns, best first, over a header's `key`."""

import re
from collections.abc import Sequence

from syncert.network.spelling import header_key

key = header_key

_PRE = "(pre|presyn|presynaptic|source|src|from|origin|sender|sending|upstream)"
_POST = "(post|postsyn|postsynaptic|target|tgt|trg|dst|dest|destination|to|receiver|receiving|downstream)"
_CELL = "(pt)?(root|body|skeleton|neuron|cell|node|region|area|segment|seg|partner)?"
_SYNAPSES = "(syn|syns|synapse|synapses|connections|contacts)"
_TRANSMITTER = (
    "(top|predicted|consensus|dominant|primary|known)?(nt|neurotransmitters?|transmitters?)(type|name)?"
)
_SIGN = "(predicted|edge|synapse|cell)?(sign|polarity|valence|ei|eori|excinh|eitype|eiclass)"
_TRUTH = "(is)?(excitatory|inhibitory)"
_CLASS = "(cell|neuron)?(class|type)|classificationsystem"
_GROUP = "(type|class|group|population)"


def _end(side: str, number: int, letter: str) -> tuple[str, ...]:
    """The headers of one end of an edge, such as pre_id, name_pre, or Neuron 1."""

    def either_order(suffix: str) -> str:
        return f"{side}{_CELL}{suffix}{side}?|{_CELL}{suffix}{side}"

    numbered = f"(neuron|node|cell|id|endnodes)({number}|{letter}){side}?"
    return (
        *map(either_order, ("(id([0-9]{9})?|skid)?", "(name|label)", "(index|idx)")),
        numbered,
        either_order(_GROUP),
    )


def _of_the_source(pattern: str) -> str:
    return f"{_PRE}({pattern})|({pattern}){_PRE}"


ROLES = {
    "pre": _end(_PRE, 1, "a"),
    "post": _end(_POST, 2, "b"),
    "weight": (
        "excitatoryxconnectivity|signedweight",
        f"(edge|connection|synaptic|synapse|syn|chemical)?(weights?|strength)|w|value|count|nbr|connectivity"
        f"|(n|num|number|numberof|noof|of)?{_SYNAPSES}(count)?",
    ),
    "gap weight": ("(electrical|gap|gapjunction)weight|weight(electrical|gap(junctions?)?)",),
    "delay": ("(edge|synaptic|conduction|axonal)?(delays?|latency)(s|ms|sec)?",),
    "length": ("(tract|fiber|fibre)?(length|distance)(mm|um)?",),
    "type": ("(synapse|syn|edge|connection)(type|kind)", "type|kind"),
    "gap flag": ("is(gap(junction)?|gj|elec(tric(al(synapse)?)?)?)",),
    "direction": ("(is)?(un|bi)?(directed|directional)|(edge)?direction|(is)?(mutual|symmetric)",),
    "region": ("(brain)?(rois?|neuropils?|region|area|compartment)(name)?",),
    "sample": ("(subject|animal|specimen|individual|dataset|session|case|stage|age|sex)(id|name)?",),
    "population": (f"({_PRE}|{_POST})(node)?population(name)?",),
    "valid": ("valid",),
    "pre position": ("preposition",),
    "post position": ("postposition",),
    "edge sign": (
        f"{_SIGN}|{_of_the_source(_SIGN)}",
        _TRUTH,
        f"{_TRANSMITTER}|{_of_the_source(_TRANSMITTER)}",
    ),
    "edge class": (f"{_of_the_source(_CLASS)}|class|(synapse|syn|edge|connection)?(type|kind)",),
    "name": (f"{_CELL}(id([0-9]{9})?|name|label)|neuron|cell|node|region|area|skid",),
    "position": ("idx|index|matrixindex",),
    "cell sign": (_SIGN, _TRUTH, _TRANSMITTER, f"verified{_TRANSMITTER}"),
    "cell class": (f"{_CLASS}|kind|category|group|population",),
}

ELECTRICAL = re.compile("elec(tric(al(synapse)?)?)?|gap(junctions?|jn)?|gj|ej")
CHEMICAL = re.compile("chem(ical(synapse)?)?|syn(apse)?|send|s|sp|c")
"""The values of a column of types."""

NO_WEIGHT = re.compile(
    r"|.*(id|idx|index|position|score|confidence|pre|post)|key|no|nr|row|unnamed[0-9]+|size|valid|year|date"
    r"|(pre|post|ctr|source|target).*|[xyz]|indexlevel[0-9]"
)
"""Numeric columns that nobody would mean as weights."""
MAYBE_WEIGHT = re.compile(".*(size|score|count|sites)")
"""Headers that may be weights if each pair has one row, but not if each synapse has one."""

_CORNER_BREAK = re.compile(r"[\\/|→>]|-(?=[Pp]ost|[Pp]re|[Tt]o|[Ff]rom)|_(?=post|pre|to\b|from)")
_POINTS_ALONG = re.compile(r"↓|(→|>)\W*$|\b(rows?|col(umn)?s?)\b", re.IGNORECASE)
_POINTS_DOWN = re.compile(r"(\w[\w -]*)(?:↓|\(rows?\))", re.IGNORECASE)


def columns_for(role: str, aliases: Sequence[Sequence[str]]) -> list[int]:
    """The columns that fit `role` best."""
    return next(filter(None, tiers_for(role, aliases)), [])


def tiers_for(role: str, aliases: Sequence[Sequence[str]]) -> list[list[int]]:
    """The columns that fit each pattern of `role`, best pattern first."""
    keys = [[key(name) for name in names] for names in aliases]
    patterns = map(re.compile, ROLES[role])
    return [[k for k, names in enumerate(keys) if any(map(p.fullmatch, names))] for p in patterns]


def has_role(row: Sequence[str], *roles: str) -> bool:
    aliases = [(cell,) for cell in set(row[:200]) if cell and not cell[0].isdigit()]
    return bool(aliases) and any(columns_for(role, aliases) for role in roles)


def names_groups(header: str) -> bool:
    """Whether the header is such as "from type", which holds the ends of edges only for want of a better."""
    return re.search(_GROUP, key(header)) is not None


def is_about_the_target(header: str) -> bool:
    return re.search(f"^{_POST}|{_POST}$", key(header)) is not None


def names_both_ends(row: Sequence[str]) -> bool:
    return has_role(row, "pre") and has_role(row, "post")


def heads_a_matrix(header: Sequence[str], first_column: Sequence[str]) -> bool:
    """Whether the header's names recur down the side, as in a matrix with the mouse regions PRE and POST."""
    down = set(first_column) - {"", *header[:1]}
    return 2 * len(down.intersection(header)) > max(len(down), 2)


def split_side(header: str) -> tuple[str, str] | None:
    """The end of an edge that a header is about, and the rest of it: ("pre", "type") for type_pre."""
    for side, words in (("pre", _PRE), ("post", _POST)):
        for pattern in (rf"{words}[ _.:-]+(?P<rest>.+)", rf"(?P<rest>.*[^ _.:-])[ _.:-]+{words}"):
            if found := re.fullmatch(pattern, header[:200], re.IGNORECASE):
                return side, found["rest"]
    return None


def corner_side(corner: str) -> str | None:
    """What a matrix's corner, such as "pre" or "to\\from", says that the rows are."""
    if _POINTS_ALONG.search(corner):
        # With arrows, as in "pre ↓ post →", only the word before the downward one counts.
        words = _POINTS_DOWN.findall(corner[:200]) if corner[0].isalpha() else []
    else:
        words = [corner, _CORNER_BREAK.split(corner)[0]]
    sides = (s for word in words for s in ("pre", "post") for p in ROLES[s][:3] if re.fullmatch(p, key(word)))
    return next(sides, None)
