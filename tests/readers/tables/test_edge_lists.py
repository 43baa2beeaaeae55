import hashlib

import pytest

from syncert.readers.formats import text

CLEAN = "pre,post,weight\nE2,E10,1.5\nE10,Iñ,1200\nIñ,E2,-0.25\n"
EXPECTED = {("E2", "E10"): 1.5, ("E10", "Iñ"): 1200, ("Iñ", "E2"): -0.25}
BODY = CLEAN.partition("\n")[2]

UNTIDY = {
    "clean": CLEAN,
    "bom": b"\xef\xbb\xbf" + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "unicode minus": CLEAN.replace("-", "−"),
    "decomposed accent": CLEAN.replace("Iñ,E2", "In\u0303,E2"),
    "titles and footnotes": f"Table 3. Wiring, adult\n\n{CLEAN}\nSource: Ng, Wu, Li, and Ito, 2020\n* dim\n",
    "title with from and to": "Synapses from one cell to another\n" + CLEAN.replace(",", " "),
    "totals": CLEAN + "Total,,1201.25\n",
    "comments": f"# made today\n{CLEAN}# end\n",
    "commented header": "# " + CLEAN.replace(",", " "),
    "blank rows": CLEAN.replace("\n", "\n,,\n\n"),
    "padding": CLEAN.replace(",", " , "),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "header case": "Pre, POST ,Weight (nS)\n" + BODY,
    "repeated header": CLEAN.replace("Iñ,E2", "pre,post,weight\nIñ,E2"),
    "two header rows": "Source,Target,Connection\nNeuron,Neuron,Edge weight\n" + BODY,
    "pandas index": ",pre,post,weight\n0,E2,E10,1.5\n1,E10,Iñ,1200\n2,Iñ,E2,-0.25\n",
    "R row numbers": "pre post weight\n1 E2 E10 1.5\n2 E10 Iñ 1200\n3 Iñ E2 -0.25\n",
    "column order": "weight,target,source\n1.5,E10,E2\n1200,Iñ,E10\n-0.25,E2,Iñ\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "no header": BODY,
    "no header, under a title": "My wiring\n" + BODY,
    "networkx": "E2 E10 {'weight': 1.5}\nE10 Iñ {'weight': 1200}\nIñ E2 {'weight': -0.25}\n",
}


@pytest.fixture(params=["csv module", "pyarrow"])
def either_parser(request, monkeypatch):
    if request.param == "pyarrow":
        monkeypatch.setattr(text, "BULK_FROM", 0)


@pytest.mark.usefixtures("either_parser")
@pytest.mark.parametrize("kind", UNTIDY)
def test_untidy_files_read_as_the_clean_one(kind, read, edges):
    network = read(UNTIDY[kind])
    assert edges(network) == EXPECTED
    assert network.labels == ("E2", "E10", "Iñ")
    assert not network.provenance.warnings


@pytest.mark.usefixtures("either_parser")
def test_ids_stay_text(read):
    names = ("007", "7", "720575940596125868", "720575940596125869", "NA", "null")
    assert read("pre,post\n" + "".join(f"{name},7\n" for name in names)).labels == names


@pytest.mark.usefixtures("either_parser")
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "pre,post,weight\nA,B,1\n\n7.20576E+17,B,1\n",
            "line 4, column 'pre': the id 7.20576E+17 was rounded",
        ),
        ("pre;post\n7,20576E+17;B\n", "was rounded"),
        ("pre,post,weight\nA,B,1\nB,A,NaN\n", "line 3, column 'weight': the weight is 'NaN'"),
        ("pre,post,weight\nA,B,1e999\n", "line 2"),
        ("pre,post,weight\nA,B,1e-999\n", "line 2"),
        ("pre,post,weight\nA,B,1_000\n", "line 2"),
        ("pre,post,weight\nA,B,1\nC,D,\n", "line 3, column 'weight': the weight is blank"),
        ("pre,post,weight\nA,B,1\nB,A,2\nA", "line 4"),
        ("pre,post,weight\nleft V1,B,1\nleft V1,C,many\n", "line 3"),
        ("pre,post,weight\nA,B,1,5\nB,A,2,5\n", "line 2 has more fields"),
        ('pre,post,weight,note\nA,B,1,"odd\nB,A,2,\nA,C,3,\n', "line 2 opens a quote"),
        ("pre\tpost\tweight\nA\tB\t1,200\n", "--decimal"),
        ("pre;post;weight\nA;B;1,5\nB;A;2.5\n", "different decimal marks"),
        ("pre,post,weight,syn_count\nA,B,1,2\n", "--weight-column"),
        ("pre,post,g_max\nA,B,0.5\n", "--weight-column with one of g_max"),
        ("left,right,amount\nA,B,1\nB,A,1\n", "--pre-column"),
        ("pre,post,weight,type\nA,B,1,chemical\nA,B,1,peptide\n", "--where 'type!=peptide'"),
        ("pre,post,weight,delay\nA,B,1,-2\n", "line 2, column 'delay'"),
        ("A,B,n/a\nB,A,2\nA,C,1\n", "line 1, column 'weight'"),
        ("A B C D\nB A\nC A\n", "line 1 has 4 fields"),
        ("pre,post\nA,B\0\n", "line 2 holds a NUL"),
        ("pre,post,weight\n", "no edges"),
        ("\n\n", "empty"),
    ],
)
def test_bad_files_name_the_place_and_the_mend(content, message, refused, tmp_path):
    found = refused(content)
    assert found.startswith(f"{tmp_path / 'net.csv'}: ")
    assert message in found


def test_repeats_are_summed_exactly_or_averaged(read, edges):
    content = "pre,post,weight,delay\nA,B,0.1,2\nA,B,0.2,3\n"
    summed = read(content)
    assert edges(summed) == {("A", "B"): 0.3}
    assert summed.delays.tolist() == [3]
    assert edges(read(content, repeats="mean")) == {("A", "B"): 0.15}
    assert read(content, ignore_delays=True).delays is None


def test_columns_share_one_decimal_mark(read, edges):
    network = read("pre\tpost\tweight\tdelay\nA\tB\t1.700\t0,5\n")
    assert (edges(network), network.delays.tolist()) == ({("A", "B"): 1700}, [0.5])


def test_columns_are_known_by_their_values_or_reported_unused(read, edges):
    network = read("pre,post,weight,mode,effect,lag\nA,B,1,chemical,inhibitory,3\nA,B,2,electrical,,0\n")
    assert edges(network) == {("A", "B"): -1}
    assert edges(network, gaps=True) == {("A", "B"): 2, ("B", "A"): 2}
    assert "did not use 1 column: lag" in network.provenance.notes
    assert read("pre,post,post_nt\nA,B,GABA\n").provenance.unsigned


def test_any_layout_can_be_described(read, edges):
    content = "a,b,c,d\nx,y,roi,n\nB,A,EB,3\nC,A,PB,4\nC,B,EB,1\n"
    columns = {"pre_column": "y", "post_column": "A", "weight_column": 4}
    assert edges(read(content, header_row=2, where=["roi=eb", "n>=2"], **columns)) == {("A", "B"): 3}
    assert edges(read("pre\tpost\tweight\nA\tB\t1,200\n", decimal=".")) == {("A", "B"): 1200}
    assert edges(read("1 2 5\n2 3 6\n3 1 7\n", layout="edges"))["2", "3"] == 6


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "pre_root_id,post_root_id,neuropil,syn_count,nt_type\n1,2,ME,3,ACH\n1,2,LO,4,ACH\n2,1,ME,5,GLUT\n",
            {("1", "2"): 7, ("2", "1"): -5},
        ),
        (
            "Presynaptic_ID,Postsynaptic_ID,Presynaptic_Index,Postsynaptic_Index,Connectivity,Excitatory,"
            "Excitatory x Connectivity\n11,12,0,1,3,1,3\n12,11,1,0,5,-1,-5\n",
            {("11", "12"): 3, ("12", "11"): -5},
        ),
        (
            "id,valid,pre_pt_root_id,post_pt_root_id,size\n1,t,5,6,900\n2,t,5,6,40\n3,t,0,6,70\n4,f,6,5,10\n",
            {("5", "6"): 2},
        ),
        (",bodyId_pre,bodyId_post,roi,weight,type_pre\n0,8,9,EB,2,PEN\n1,8,9,PB,1,PEN\n", {("8", "9"): 3}),
        ("Source,Target,Type,Id,Weight\nA,B,Undirected,0,2\n", {("A", "B"): 2, ("B", "A"): 2}),
        (
            "Neuron 1,Neuron 2,Type,Nbr\nva02,AVA,S,2\nVA2,AVA,Sp,1\nAVA,VA2,R,2\nVA2,NMJ,NMJ,9\n",
            {("VA2", "AVA"): 3},
        ),
        ("0 1\n1 2\n2 0\n2 1\n", {("0", "1"): 1, ("1", "2"): 1, ("2", "0"): 1, ("2", "1"): 1}),
    ],
    ids=["codex", "shiu", "cave", "neuprint", "gephi", "wormatlas", "bare pairs"],
)
def test_export_schemas(content, expected, read, edges):
    assert edges(read(content, species="fly")) == expected


@pytest.mark.parametrize(
    ("back", "weight", "warned"), [("", 3, False), ("B,A,gap,3\n", 3, False), ("B,A,gap,4\n", 4, True)]
)
def test_gap_junctions_count_once(back, weight, warned, read, edges):
    network = read(f"pre,post,type,synapses\nA,B,chemical,1\nA,B,electrical,3\n{back}", all_excitatory=True)
    assert edges(network) == {("A", "B"): 1}
    assert edges(network, gaps=True) == {("A", "B"): weight, ("B", "A"): weight}
    assert any("disagree" in warning for warning in network.provenance.warnings) == warned


def test_provenance(read):
    origin = read(UNTIDY["totals"]).provenance
    assert origin.sha256 == hashlib.sha256(UNTIDY["totals"].encode()).hexdigest()
    assert any("'Total'" in note for note in origin.notes)
    assert origin.files == (origin.source,)


@pytest.mark.parametrize("name", ["avfl", "AVFL."])
def test_names_that_are_spelt_alike_stay_apart_with_a_warning(name, read):
    network = read(f"pre,post,weight\n{name},B,1\nB,AVFL,-1\n")
    assert len(network) == 3
    assert "differ only in case" in network.provenance.warnings[0]


@pytest.mark.parametrize("options", [{}, {"weight_column": "none"}])
def test_a_relation_between_two_cells_is_no_target(read, refused, edges, options):
    text = "A\tpp\tB\nB\tpp\tC\nC\tpd\tA\n"
    assert "--pre-column 1 --post-column 3 --weight-column none" in refused(text, "a.sif", **options)
    network = read(text, "a.sif", pre_column=1, post_column=3, weight_column="none")
    assert edges(network) == {("A", "B"): 1, ("B", "C"): 1, ("C", "A"): 1}


def test_a_column_of_kinds_is_no_weight_whatever_its_header(read, edges):
    network = read("pre,post,synapse,weight\nA,B,chem,2\nA,B,gap,5\nB,A,chem,-3\n", strict=True)
    assert edges(network) == {("A", "B"): 2, ("B", "A"): -3}
    assert edges(network, gaps=True) == {("A", "B"): 5, ("B", "A"): 5}
