import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import io as matlab
from scipy import sparse

import syncert
from syncert import InputError, Network, RateModel, load, load_model

# Rows send: a → b, b → c, c → a and b → a.
W = np.array([[0, 1, 0], [4, 0, 2], [3, 0, 0.0]])
D = np.array([[9, 0.1, 9], [0.4, 9, 0.2], [0.3, 9, 9]])
EXPECTED = {"ab": 0.1, "bc": 0.2, "ca": 0.3, "ba": 0.4}
NAMED = ",a,b,c\na,0,1,0\nb,4,0,2\nc,3,0,0\n"
EDGES = "pre,post,weight\na,b,1\nb,c,2\nc,a,3\nb,a,4\n"
SHUFFLED = ",b,c,a\nc,9,9,0.3\na,0.1,9,9\nb,9,0.2,0.4\n"
BARE = "9,0.1,9\n0.4,9,0.2\n0.3,9,9\n"


def by_edge(network, delays=None):
    names = dict(zip("123", "abc", strict=True))
    labels = [names.get(label, label) for label in network.labels]
    pairs = zip(network.synapses.csr.indices, network.synapses.rows(), strict=True)
    values = network.delays if delays is None else delays
    return {labels[j] + labels[i]: value for (j, i), value in zip(pairs, values.tolist(), strict=True)}


def saved(name, **variables):
    data = io.BytesIO()
    np.savez(data, **variables) if name.endswith("npz") else matlab.savemat(data, variables)
    return data.getvalue(), name


@pytest.mark.parametrize(
    ("network", "delays", "rows"),
    [
        (NAMED, BARE, "pre"),
        (NAMED, SHUFFLED, "pre"),
        (NAMED, BARE.replace("9", "NaN"), "pre"),
        (NAMED, BARE.replace(",", ";").replace(".", ","), "pre"),
        ("0,4,3\n1,0,0\n0,2,0\n", "9,0.4,0.3\n0.1,9,9\n9,0.2,9\n", "post"),
        ("pre\\post" + NAMED, BARE, None),
        (NAMED, "post\\pre,a,b,c\na,9,0.4,0.3\nb,0.1,9,9\nc,9,0.2,9\n", "pre"),
        (EDGES, SHUFFLED, "pre"),
    ],
)
def test_a_file_of_delays_runs_as_the_network_does(network, delays, rows, read, file):
    path = file(delays, "delays.csv")
    found = read(network, rows=rows, delay_file=path, all_excitatory=True, strict=True)
    assert by_edge(found) == EXPECTED
    assert str(path) in found.provenance.files


@pytest.mark.parametrize("name", ["a.npz", "a.mat"])
@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"delays": D}, {}),
        ({"delays": D, "tract_lengths": W}, {}),
        ({"tract_lengths": 2 * D}, {"speed": 2}),
        ({"T": D}, {"delay_table": "T"}),
        ({"delay": W, "latency": D}, {"delay_table": "latency"}),
    ],
)
def test_delays_beside_the_weights_are_read(name, variables, options, read):
    found = read(*saved(name, W=W, **variables), rows="pre", all_excitatory=True, strict=True, **options)
    assert by_edge(found) == EXPECTED


def test_delays_can_be_left_out(read, file):
    assert read(*saved("a.npz", W=W, delays=D), rows="pre", ignore_delays=True).delays is None
    assert read(NAMED, rows="pre", delay_file=file(BARE, "d.csv"), ignore_delays=True).delays is None


def test_the_orientation_that_dales_law_gives_is_followed(read, file):
    assert by_edge(read("0,1,0\n-4,0,-2\n3,0,0\n", delay_file=file(BARE, "d.csv"))) == EXPECTED


def test_a_triangle_is_mirrored_with_the_weights():
    found = load([[0, 1, 0], [0, 0, 2], [0, 0, 0]], undirected=True, delay_matrix=np.triu(D).T)
    assert by_edge(found) == {"ab": 0.1, "ba": 0.1, "bc": 0.2, "cb": 0.2}


def test_delays_follow_the_cells_that_are_kept(read, file):
    found = read(NAMED, rows="pre", delay_file=file(BARE, "d.csv"), subset="b,c")
    assert by_edge(found) == {"bc": 0.2}


def test_a_matrix_that_fits_only_transposed_draws_a_warning():
    found = load(W, rows="pre", all_excitatory=True, delay_matrix=(D * (W > 0)).T)
    assert "on no edge if the matrix is transposed" in found.provenance.warnings[0]


@pytest.mark.parametrize(
    ("network", "delays", "rows", "message"),
    [
        (NAMED, "0,1\n1,0\n", "pre", "2 cells, but the network has 3"),
        (NAMED, BARE.replace("0.2", "-0.2"), "pre", r"-0.2 on 1 edge \(b → c\)"),
        (NAMED, BARE.replace("0.3", "NA"), "pre", r"nan on 1 edge \(c → a\)"),
        (NAMED, SHUFFLED.replace("c", "z"), "pre", "does not name c"),
        (NAMED, ",a,b,c\na,0,1,0\nb,1,0,1\n", "pre", "name different cells"),
        (NAMED, "pre,post,delay\na,b,1\n", "pre", "it lists edges"),
        (",b,a,c\na,1,0,0\nb,0,4,2\nc,0,3,0\n", BARE, "pre", "name its rows and columns"),
        (EDGES, BARE, "pre", "the network is no matrix"),
        (EDGES, SHUFFLED, None, "which way it runs"),
        ("0,1,1\n1,0,1\n1,1,0\n", BARE, None, "which way it runs"),
        ("pre,post,weight,delay\na,b,1,1\n", SHUFFLED, None, "keep one source"),
    ],
)
def test_what_does_not_fit_is_refused(network, delays, rows, message, read, file):
    with pytest.raises(InputError, match=f"d.csv.*{message}"):
        read(network, rows=rows, delay_file=file(delays, "d.csv"))


def test_two_variables_of_delays_are_a_question(refused):
    assert "choose one with --delay-table" in refused(*saved("a.npz", W=W, delay=D, latency=W), rows="pre")


@pytest.mark.parametrize("key", ["delay_matrix =", "[dynamics]\ndelay =", "[dynamics.delay]\nmax = 1\nall ="])
@pytest.mark.parametrize("rows", ["pre", "post"])
def test_in_a_model_file_the_rows_are_the_networks(key, rows, file):
    A, delays = (X.tolist() if rows == "pre" else X.T.tolist() for X in (W, D))
    model = load_model(file(f'[network]\nmatrix = {A}\nrows = "{rows}"\n{key} {delays}\n', "m.toml"))
    assert by_edge(model.network, model.delays.declared.constants) == EXPECTED
    assert syncert.check(syncert.verify(model, "entrainment").certificate.to_json()).valid


def test_a_matrix_that_overrides_the_file_replaces_its_delay(file):
    path = file(f'[network]\nmatrix = {W.tolist()}\nrows = "pre"\n[dynamics]\ndelay = 5\n', "m.toml")
    model = load_model(path, {"delay": D.tolist()})
    assert by_edge(model.network, model.delays.declared.constants) == EXPECTED


@pytest.mark.parametrize("kind", [np.array, sparse.csr_array, np.ndarray.tolist])
def test_in_the_library_a_row_receives(kind):
    model = RateModel(Network.from_matrix(W.T), delay=kind(D.T))
    assert by_edge(model.network, model.delays.declared.constants) == EXPECTED
    assert by_edge(load(W.T, delay_matrix=kind(D.T))) == EXPECTED


def test_a_data_frame_is_joined_by_name(read):
    frame = pd.read_csv(io.StringIO(SHUFFLED), index_col=0)
    assert by_edge(read(NAMED, rows="pre", delay_matrix=frame)) == EXPECTED


@pytest.mark.parametrize(
    ("delay", "message"),
    [(np.ones((2, 2)), "2 × 2"), (-D.T, "-0.4 on the edge '2' → '1'"), ("d.csv", "network.delay_file")],
)
def test_the_model_refuses_what_does_not_fit(delay, message):
    with pytest.raises(InputError, match=message):
        RateModel(Network.from_matrix(W.T), delay=delay)


@pytest.mark.parametrize("table", [None, "delays"])
@pytest.mark.parametrize("name", ["saved.npz", "saved.mat"])
def test_the_delays_of_a_saved_network_run_as_it_says(name, table, read, tmp_path):
    syncert.write_network(read(NAMED, rows="pre", delay_matrix=D), tmp_path / name)
    assert by_edge(read(NAMED, rows="pre", delay_file=tmp_path / name, delay_table=table)) == EXPECTED


@pytest.mark.parametrize(("key", "what"), [("delay_file", "delays"), ("gap_file", "gap junctions")])
def test_a_saved_networks_weights_stand_in_for_nothing_else(key, what, read, refused, tmp_path):
    syncert.write_network(read(NAMED, rows="pre"), tmp_path / "saved.npz")
    assert f"has no {what}" in refused(NAMED, rows="pre", **{key: tmp_path / "saved.npz"})


def test_the_weights_of_the_virtual_brain_are_no_lengths(refused, tmp_path):
    with zipfile.ZipFile(tmp_path / "brain.zip", "w") as archive:
        archive.writestr("weights.txt", "0 4 3\n1 0 0\n0 2 0\n")
        archive.writestr("tract_lengths.txt", "0 7 8\n7 0 9\n8 9 0\n")
    assert "tract lengths alone" in refused(NAMED, rows="pre", delay_file=tmp_path / "brain.zip", speed=2)


def test_delays_that_are_the_weights_draw_a_warning(read, file):
    network = read(NAMED, rows="pre", all_excitatory=True, delay_file=file(NAMED, "other.csv"))
    assert ["equals its synapse's weight" in text for text in network.provenance.warnings] == [True]


@pytest.mark.parametrize(
    ("content", "speed", "warning"),
    [
        ((BARE, "tract_lengths.txt"), None, "named as lengths"),
        (saved("other.mat", W=W, lengths=D), None, "named as lengths"),
        (saved("lengths.mat", W=W, delays=D), 2, "named as delays"),
        ((BARE, "tract_lengths.txt"), 1, None),
        (saved("lengths.mat", W=W, delays=D), None, None),
        ((BARE, "other.csv"), 2, None),
    ],
    ids=range(6),
)
def test_lengths_and_delays_are_not_exchanged_silently(content, speed, warning, read, file):
    network = read(NAMED, rows="pre", all_excitatory=True, delay_file=file(*content), speed=speed)
    assert [warning in text for text in network.provenance.warnings] == [True] * bool(warning)


def test_delays_may_number_the_cells_in_another_order(read, file):
    path = file("pre\\post,3,1,2\n3,9,0.3,9\n1,9,9,0.1\n2,0.2,0.4,9\n", "delays.csv")
    assert by_edge(read("0,1,0\n4,0,2\n3,0,0\n", rows="pre", delay_file=path)) == EXPECTED


def test_names_from_a_cell_table_must_agree_with_those_of_the_delays(read, refused, file):
    weights, options = "0,1,0\n4,0,2\n3,0,0\n", {"rows": "pre", "cells": file("name\na\nb\nc\n", "cells.csv")}
    assert "another order" in refused(weights, delay_file=file(SHUFFLED, "delays.csv"), **options)
    ordered = file(",a,b,c\na,9,0.1,9\nb,0.4,9,0.2\nc,0.3,9,9\n", "delays.csv")
    assert by_edge(read(weights, delay_file=ordered, **options)) == EXPECTED
