"""NeuroML 2 networks: populations, and the chemical, electrical and graded projections between them."""

import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Content, Graph, Link
from syncert.readers.formats.files import check_count
from syncert.readers.formats.graph_parts import note_unused, one_or_several, single_valued
from syncert.readers.formats.neuroml_synapses import (
    EXCITES_FROM,
    INHIBITS_UP_TO,
    Synapse,
    components,
    quantity,
    synapse,
)
from syncert.readers.log import Log, count
from syncert.validation import brief, listing

_PROJECTIONS = {
    "projection": "connection(WD)?",
    "electricalProjection": "electricalConnection(InstanceW?)?",
    "continuousProjection": "continuousConnection(InstanceW?)?",
}
_LONE_CONNECTIONS = ("synapticConnection", "synapticConnectionWD")
_REMARKS = ("notes", "annotation", "property")
_NO_WIRING = (
    *_REMARKS,
    "inputList",
    "explicitInput",
    "space",
    "region",
    "cellSet",
    "extracellularProperties",
)
_CELL = re.compile(r"(?:\.\./)?(?:(\w+)[/\[])?([0-9]{1,18})(?:\]|/\w*)?")
"""As ../pop/3/component, ../pop[3], pop[3], or a bare 3."""
_SPIKE_SOURCE = re.compile("spikeArray|spikeGenerator.*|SpikeSourcePoisson")
_PLACES = re.compile(
    "id|neuroLexId|destination|(pre|post)(Cell|Segment|FractionAlong|Component)(Id)?|from|to"
)
_SIGNS = {1: "excitatory", -1: "inhibitory"}


class Connection(NamedTuple):
    pre: str
    post: str
    electrical: bool
    synapse: str
    weight: Fraction
    delay: Fraction
    projection: str


def networks_in(root: Element, folder: Path | None, log: Log) -> Content:
    networks = [
        (part.get("id", ""), part) for part in root if part.tag in ("network", "networkWithTemperature")
    ]
    if not networks:
        raise InputError("it is NeuroML with no <network>; give the file that has the projections")
    defined = components(root, folder, log)
    return one_or_several("network", networks, lambda network: Reader(network, defined).graph())


class Reader:
    def __init__(self, network: Element, defined: dict[str, Element]) -> None:
        self.network, self.defined, self.log = network, defined, Log()
        self.cells: dict[str, dict[str, str]] = {}
        self.names: dict[tuple[str, int], str] = {}
        """Each cell's name, by its population and its index."""
        self.unused: dict[str, None] = {}

    def graph(self) -> Graph:
        populations = self.network.findall("population")
        single_valued(((p.get("id", ""), k) for k, p in enumerate(populations)), "its list of populations")
        for population in populations:
            self._population(population)
        connections = [found for part in self.network for found in self._connections(part)]
        own = [c for c in connections if c.pre in self.cells and c.post in self.cells]
        if sources := len(self.names) - len(self.cells):
            inputs = count(len(connections) - len(own), "connection")
            self.log.note(f"left out {count(sources, 'spike source')} with {inputs}, which are inputs")
        synapses = {name: synapse(name, self.defined) for name in dict.fromkeys(c.synapse for c in own)}
        links = _links(own, synapses, self.log)
        note_unused("its cells' and synapses' dynamics, nor", self.unused or ["their places"], self.log)
        doubt = _doubt(own, synapses)
        return Graph(
            self.cells,
            links,
            ordered=True,
            remarks=self.log,
            lists_cells=True,
            signed=True,
            weight_doubt=doubt,
        )

    def _population(self, population: Element) -> None:
        name, component = population.get("id", ""), population.get("component", "")
        size, instances = population.get("size", "").strip(), population.findall("instance")
        given = [instance.get("id", str(k)).strip() for k, instance in enumerate(instances)]
        if not name or not all(re.fullmatch("[0-9]{1,18}", number) for number in given or [size]):
            raise InputError(f"the population {name!r} needs an id, and a size or numbered instances")
        check_count(size if instances else None, len(set(map(int, given))), f"cells of {name!r}")
        indices = list(map(int, given)) or range(int(size))
        limits.check_cells(len(self.names) + len(indices))
        about = {tag.get("tag", ""): tag.get("value", "") for tag in population.findall("property")}
        about |= {"population": name, "component": component}
        is_input = component in self.defined and _SPIKE_SOURCE.fullmatch(self.defined[component].tag)
        for index in indices:
            self.names[name, index] = label = name if len(indices) == 1 else f"{name}/{index}"
            self.cells |= {} if is_input else {label: about}

    def _connections(self, part: Element) -> Iterator[Connection]:
        if part.tag in _LONE_CONNECTIONS:
            yield from self._connection(part, part)
        elif part.tag in _PROJECTIONS:
            for child in part:
                if re.fullmatch(_PROJECTIONS[part.tag], child.tag):
                    yield from self._connection(child, part)
                elif child.tag not in _REMARKS:
                    raise InputError(
                        f"the projection {part.get('id')!r} holds <{child.tag}>, which is not read; "
                        "list its connections one by one"
                    )
        elif part.tag in _NO_WIRING:
            self.unused[f"<{part.tag}>"] = None
        elif part.tag != "population":
            raise InputError(f"its network holds <{part.tag}>, which is not read; write it as projections")

    def _connection(self, element: Element, projection: Element) -> Iterator[Connection]:
        pre, post = (self._cell(element, projection, *end) for end in (("pre", "from"), ("post", "to")))
        weighted = "weight" in element.attrib or element.tag.endswith(("W", "WD"))
        timed = "delay" in element.attrib or element.tag.endswith("WD")
        weight = quantity(element, "weight", "") if weighted else Fraction(1)
        delay = quantity(element, "delay", "ms") if timed else Fraction(0)
        others = element.attrib.keys() - {"weight", "delay", "synapse"}
        self.unused |= {name: None for name in sorted(others) if not _PLACES.fullmatch(name)}
        title = projection.get("id", "")
        if projection.tag != "continuousProjection":
            name = element.get("synapse", projection.get("synapse", ""))
            electrical = projection.tag == "electricalProjection"
            if not electrical:
                self._refuse_electrical(name, title)
            yield Connection(pre, post, electrical, name, weight, delay, title)
            return
        # Each end has a component, which the other end drives. The sender's is usually silent.
        for source, target, side in ((pre, post, "postComponent"), (post, pre, "preComponent")):
            name = element.get(side, "")
            self._refuse_electrical(name, title)
            if "silent" in self._kind(name).lower():
                continue
            if side == "preComponent" and name not in self.defined:
                raise InputError(
                    f"the preComponent {name!r} of {title!r} is not defined, so the projection may run one "
                    "way or both; define it, as a silentSynapse if it does nothing, or add the file that does"
                )
            yield Connection(source, target, False, name, weight, delay, title)

    def _kind(self, component: str) -> str:
        return self.defined[component].tag if component in self.defined else component

    def _refuse_electrical(self, component: str, projection: str) -> None:
        if self._kind(component) in ("linearGradedSynapse", "gapJunction"):
            raise InputError(
                f"the projection {projection!r} couples cells electrically in one direction, which no model "
                "here has; write it as an electricalProjection, or remove it"
            )

    def _cell(self, element: Element, projection: Element, side: str, lone: str) -> str:
        path = element.get(f"{side}CellId") or element.get(f"{side}Cell") or element.get(lone, "")
        stated = projection.get(f"{side}synapticPopulation", "")
        parts = _CELL.fullmatch(path.strip())
        population = (parts and parts[1]) or stated
        if not parts or stated not in ("", population) or (population, int(parts[2])) not in self.names:
            raise InputError(
                f"in {projection.get('id', projection.tag)!r}, {brief(path)} is no cell of the population "
                f"{stated or population!r}; correct it"
            )
        return self.names[population, int(parts[2])]


def _links(connections: list[Connection], synapses: dict[str, Synapse], log: Log) -> list[Link]:
    chemical = [c for c in connections if not c.electrical]
    signed, delayed = any(c.weight < 0 for c in chemical), any(c.delay for c in connections)
    unknown = [name for name in dict.fromkeys(c.synapse for c in chemical) if not synapses[name].sign]
    if signed and unknown:
        raise InputError(
            f"some weights are negative, but the sign of the synapse {unknown[0]!r} is not known; "
            "define it with a reversal potential, in this file or in one that it includes"
        )
    if chemical:
        log.note(
            f"a synapse inhibits if it reverses at {INHIBITS_UP_TO} mV or below, and excites from "
            f"{EXCITES_FROM} mV; one that injects a current has that current's sign"
        )
    sized = all(known.size is not None for known in synapses.values()) and _one_unit(chemical, synapses)
    links = []
    for c in connections:
        known = synapses[c.synapse]
        weight = c.weight * known.sign if signed and not c.electrical else c.weight
        data: dict[str, Any] = {"weight": float(weight), "type": "electrical" if c.electrical else "chemical"}
        data |= {} if signed else {"sign": _SIGNS.get(known.sign, c.synapse or "unnamed")}
        data |= {"delay (ms)": float(c.delay)} if delayed else {}
        data |= {"amplitude": float(weight * (known.size or 0))} if sized else {}
        data |= {"component": c.synapse, "projection": c.projection}
        # Each connection couples both cells, so two in opposite directions add up.
        source, target = sorted((c.pre, c.post)) if c.electrical else (c.pre, c.post)
        links.append(Link(source, target, data, True))
    pairs = {(c.pre, c.post) for c in connections if c.electrical and c.pre != c.post}
    if twice := sum((b, a) in pairs for a, b in pairs) // 2:
        log.note(f"added the two directions of {count(twice, 'gap junction')}, as a NeuroML simulator does")
    return links


def _one_unit(connections: list[Connection], synapses: dict[str, Synapse]) -> bool:
    return len({synapses[c.synapse].unit for c in connections}) <= 1


def _doubt(connections: list[Connection], synapses: dict[str, Synapse]) -> str:
    """Weights multiply a synapse's own size, and so compare only among synapses of one size."""
    for electrical in (False, True):
        used = {c.synapse: synapses[c.synapse] for c in connections if c.electrical == electrical}
        if (
            len(
                {(known.size, known.unit) if known.size is not None else name for name, known in used.items()}
            )
            > 1
        ):
            sizes = [
                f"{name} {'unknown' if known.size is None else f'{float(known.size):g} {known.unit}'}"
                for name, known in used.items()
            ]
            return (
                f"its synapses differ in size ({listing(sizes, 4)}), which the weights leave out; pass "
                "--weight-column amplitude for their products, if all are known, or weight to confirm"
            )
    return ""
