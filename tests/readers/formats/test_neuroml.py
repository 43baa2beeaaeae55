import pytest

SYNAPSES = (
    '<expOneSynapse id="up" gbase="2nS" erev="0mV"/><expOneSynapse id="down" gbase="0.002 uS" erev="-0.08V"/>'
    '<expOneSynapse id="strong" gbase="20nS" erev="0mV"/><expOneSynapse id="shunt" gbase="2nS" erev="-45mV"/>'
    '<gapJunction id="gj" conductance="10pS"/><silentSynapse id="quiet"/><expCurrSynapse id="current"/>'
    '<gradedSynapse id="graded" conductance="2nS" erev="-70mV"/><linearGradedSynapse id="half"/>'
    '<spikeArray id="spikes"/>'
)
CELLS = (
    '<population id="E" component="iaf" size="2"/><population id="I" component="iaf" type="populationList">'
    '<property tag="neurotransmitter" value="Glutamate"/><instance id="4"/></population>'
)


def document(*parts, head=SYNAPSES):
    return (
        f'<neuroml xmlns="http://www.neuroml.org/schema/neuroml2">{head}'
        f'<network id="net">{CELLS}{"".join(parts)}</network></neuroml>'
    )


def projection(synapse, body, pre="E", post="I", tag="projection"):
    ends = f'presynapticPopulation="{pre}" postsynapticPopulation="{post}"'
    return f'<{tag} id="p" {ends} synapse="{synapse}">{body}</{tag}>'


ONTO_I = projection(
    "up",
    '<connection preCellId="../E[0]" postCellId="../I/4/iaf"/>'
    '<connectionWD preCellId="../E[1]" postCellId="../I/4/iaf" weight="2.5" delay="0.002s"/>',
)
UP = {("E/0", "I"): 1, ("E/1", "I"): 2.5}


def back(synapse, weight=3):
    body = f'<connectionWD preCellId="../I/4/iaf" postCellId="../E[0]" weight="{weight}" delay="1 ms"/>'
    return projection(synapse, body, "I", "E")


def test_signs_delays_gap_junctions_and_inputs(read, edges):
    gaps = '<electricalConnection preCell="0" postCell="1" synapse="gj"/>'
    gaps += (
        '<electricalConnectionInstanceW preCell="../E/1/iaf" postCell="../E/0/iaf" synapse="gj" weight="4"/>'
    )
    content = document(
        '<population id="in" component="spikes" size="1"/>',
        ONTO_I,
        back("down"),
        projection("", gaps, "E", "E", "electricalProjection"),
        '<synapticConnection from="in[0]" to="E[1]" synapse="strong"/>',
    )
    network = read(content, "a.net.nml", strict=True)
    assert edges(network) == UP | {("I", "E/0"): -3}
    assert dict(zip(network.A.data.tolist(), network.delays.tolist(), strict=True)) == {1: 0, 2.5: 2, -3: 1}
    assert edges(network, gaps=True) == {("E/0", "E/1"): 5, ("E/1", "E/0"): 5}


def graded(post):
    body = f'<continuousConnection preCell="4" postCell="0" preComponent="quiet" postComponent="{post}"/>'
    return projection("", body, "I", "E", "continuousProjection")


def test_a_graded_synapse(read, edges):
    assert edges(read(document(ONTO_I, graded("graded")), "a.nml", strict=True)) == UP | {("I", "E/0"): -1}


def test_a_negative_weight_beside_a_reversal_potential(read, edges):
    other = '<synapticConnectionWD from="E[1]" to="E[0]" synapse="current" weight="-4" delay="0ms"/>'
    network = read(document(ONTO_I, back("down"), other), "a.nml")
    assert edges(network) == UP | {("I", "E/0"): -3, ("E/1", "E/0"): -4}


def test_synapses_of_different_sizes(read, edges):
    content = document(ONTO_I, back("strong"))
    assert "up 2 nS, strong 20 nS" in read(content, "a.nml").provenance.warnings[0]
    network = read(content, "a.nml", weight_column="amplitude", strict=True)
    assert edges(network) == {("E/0", "I"): 2, ("E/1", "I"): 5, ("I", "E/0"): 60}


def test_an_unknown_sign_is_a_question(read, refused, edges):
    content = document(ONTO_I, back("shunt"))
    assert "--sign 'shunt=+'" in refused(content, "a.nml")
    assert edges(read(content, "a.nml", sign={"shunt": "-"}))["I", "E/0"] == -3


def test_included_synapses(read, refused, edges, file):
    content = document(ONTO_I, back("down"), head='<include href="synapses.nml"/>')
    assert "no sign is known" in refused(content, "a.nml")
    file(f'<neuroml><include href="a.nml"/>{SYNAPSES}</neuroml>', "synapses.nml")
    assert edges(read(content, "a.nml"))["I", "E/0"] == -3
    file('<!DOCTYPE n [<!ENTITY a "A">]><neuroml>&a;</neuroml>', "synapses.nml")
    assert "entities" in refused(content, "a.nml")


def test_cells_with_no_connection(read):
    assert "(E/1); --keep-unconnected" in read(document(back("down")), "a.nml").provenance.warnings[0]
    assert read(document(back("down")), "a.nml", keep_unconnected=True).labels == ("E/0", "E/1", "I")


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (ONTO_I.replace("E[1]", "E[2]"), "no cell of the population 'E'"),
        (ONTO_I.replace("E[1]", "I[4]"), "no cell of the population 'E'"),
        (ONTO_I.replace("0.002s", "2"), "should be like 2.5 ms"),
        (ONTO_I.replace('weight="2.5"', ""), "the weight"),
        (projection("up", "<allToAll/>"), "<allToAll>"),
        ("<connectivityPattern/>", "<connectivityPattern>"),
        (graded("half"), "in one direction"),
        ('<population id="X" size="2"><instance id="0"/></population>', "cut short"),
        ('<population id="X" size="99999999999"/>', "past the limit"),
    ],
)
def test_refusals_name_the_cause(part, cause, refused):
    assert cause in refused(document(part), "a.nml")


def test_a_gap_junction_in_a_chemical_projection_is_no_synapse(refused):
    assert "electricalProjection" in refused(document(back("gj")), "a.nml", unknown_sign="excitatory")


def test_an_undefined_component_at_the_sender_makes_no_edge_back(refused):
    body = '<continuousConnection preCell="0" postCell="4" preComponent="dummy" postComponent="graded"/>'
    content = document(projection("", body, tag="continuousProjection"))
    assert "'dummy' of 'p' is not defined" in refused(content, "a.nml", inhibitory="E/0")
