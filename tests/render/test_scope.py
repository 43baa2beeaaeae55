"""A sentence beside the verdict must not be read as saying more than it does."""

import re

import syncert
from syncert.render import sweep, words

# i rests at 1, so quiet gets 1 − 2 < 0 and loud gets 1 − 0.5 > 0.
NETWORK = syncert.Network.from_matrix([[0, 0, -2], [0, 0, -0.5], [0, 0, 0]], ["quiet", "loud", "i"])
DRIVEN = syncert.RateModel(NETWORK, input=1)


def test_a_margin_does_not_promise_the_same_silent_cells():
    result = syncert.verify(DRIVEN, require="global-stability", explain=True)
    assert result.headline.silent == ["quiet"]
    assert result.explanation.lines[-1].endswith("the silent cells may differ.")
    assert "may differ" not in str(syncert.verify("example:hou-6cell", "hou-2", explain=True).explanation)


def test_what_is_proven_beside_a_failure_is_marked_as_holding():
    result = syncert.verify(DRIVEN, ["envelope", "haddad-3"])
    assert words.title(result) == "NOT CERTIFIED"
    assert words.verdict(result)[0].startswith("What does hold: Every cell ends up")


def test_a_report_names_the_silent_cells(tmp_path):
    syncert.write_report(syncert.verify(DRIVEN, "envelope"), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert re.search(r"Cells proven silent</h2>\s*<p>(.*?)</p>", page)[1] == "quiet"


def test_a_sweep_of_a_family_gives_only_ranges_that_hold_at_every_point():
    family = DRIVEN.with_values({"uncertainty.weights": 0.1})
    doses, errors = (
        sweep.headline(syncert.sweep(family, {key: values}, claims="entrainment"))
        for key, values in (("dose", [1, 2]), ("uncertainty.weights", [0.1, 0.2]))
    )
    assert doses.endswith("each weight within ±10%.")
    assert "±" not in errors
