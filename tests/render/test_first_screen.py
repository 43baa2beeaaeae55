"""A plain verify fits one screen, and hides nothing that changes its meaning."""

import math
import re
from pathlib import Path

import pytest

import syncert
from syncert.cli import console
from syncert.render import digest
from syncert.render.terminal import result_view

DRIVEN = ["example:celegans", "--input-e", 0.1, "--input-i", 1, "--dose", 10]


def lines_on_screen(printed, columns):
    return sum(max(1, math.ceil(len(line) / columns)) for line in printed.splitlines())


def rows(printed):
    return dict(re.findall(r"^([\w-]+)\*?  +(certified|not-met|inconclusive|conditional) ", printed, re.M))


@pytest.mark.parametrize(
    ("arguments", "title"),
    [
        (["example:celegans"], "CERTIFIED"),
        (DRIVEN, "GOAL REFUTED"),
        ([*DRIVEN, "--require", "global-stability"], "CERTIFIED"),
        (["example:celegans", "--scale", 5], "NOT CERTIFIED"),
        ([*DRIVEN, "--weight-error", 0.2], "GOAL REFUTED"),
        (["example:celegans", "--scale", 3, "--weight-error", 0.2], "NOT CERTIFIED"),
        (["example:hr-pair"], "CERTIFIED"),
        (["example:hou-12cell-awake"], "GOAL REFUTED"),
        (["example:lifted-mean-field"], "NOT CERTIFIED"),
    ],
)
def test_it_fits_24_lines_and_leads_with_the_answer(cli, monkeypatch, arguments, title):
    monkeypatch.setattr(console, "_PIPE_WIDTH", 80)
    printed = cli("verify", *arguments).out
    assert printed.startswith(f"{title}. ")
    assert lines_on_screen(printed, 80) <= 24
    assert not re.search("[0-9a-f]{64}", printed)


def test_verbose_has_every_claim_and_the_plain_view_counts_the_rest(cli):
    plain, verbose = (cli("verify", "example:celegans", *flags).out for flags in ([], ["-v"]))
    claims = cli("verify", "example:celegans", "--json").json["claims"]
    assert rows(verbose) == {c["id"]: c["status"] for c in claims if c["status"] != "not-applicable"}
    assert "SHA-256" in verbose
    assert plain.count("the gain is below 1") == 1
    counted = re.findall(r"\d+", re.search(r"--verbose adds (.*)", plain)[1])
    assert len(rows(plain)) + sum(map(int, counted)) == len(claims)
    assert "leaves out the network's gap junctions" in plain


def test_a_full_screen_keeps_each_mend_and_says_that_verbose_has_more():
    result = syncert.verify(syncert.load_model("example:celegans", {"scale": 5}), explain=True)
    plain, verbose = ([str(item) for item in result_view(result, verbose=flag)] for flag in (False, True))
    dropped = [line for line in result.explanation.lines if line not in plain]
    assert dropped
    assert not any(line.startswith("Verified") for line in dropped)
    assert any(line.endswith("and more detail.") for line in plain)
    assert set(dropped) <= set(verbose)


def test_every_named_claim_has_its_row_or_its_reason(cli):
    named = [word for name in ("haddad-3", "haddad-4", "hou-4") for word in ("--claim", name)]
    printed = cli("verify", "example:haddad-2cell", *named).out
    assert rows(printed) == {"haddad-3": "not-met", "haddad-4": "not-met"}
    assert "hou-4: not-applicable: it needs the alpha kernel" in printed


def test_what_the_reader_changed_stays_on_the_screen(cli):
    Path("e.csv").write_text("pre,post,weight,colour\na,b,0.1,red\na,b,0.1,red\nb,a,0.01,red\n")
    printed = cli("verify", "e.csv", "--all-excitatory", "--min-weight", 0.1).out
    assert "summed 1 repeat of a pair of cells; dropped 1 edge weaker than 0.1" in printed
    assert "colour" not in printed


def test_a_note_of_an_unknown_sort_is_kept():
    notes = ["the SHA-256 of c.csv is 00", "cell table: joined by the names in 'id'", "turned it over"]
    assert digest.reading(notes) == ["turned it over"]


def test_a_full_screen_keeps_what_to_measure_next(cli):
    printed = cli("verify", "example:celegans", "--scale", 3, "--weight-error", 0.2, "--tau-error", 0.1).out
    assert "The uncertain weights that matter most" in printed
