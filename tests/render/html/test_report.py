import base64
import hashlib
from html.parser import HTMLParser
from pathlib import Path

import pytest

import syncert
from syncert.readers import examples
from syncert.readers.model_file import read_model_file
from syncert.render.html import page
from syncert.render.html.reading import dynamics
from syncert.runtime.worker import Worker
from syncert.workflows.batch import Batch, Record

ODD = '<script>x("$\\frac{$")</script>'


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.elements, self.text, self.scripts = [], "", []
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.cdata_elem == "script":
            self.scripts.append(data)
        self.text += data

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    def assert_self_contained(self):
        assert "url(" not in self.text
        for _, attributes in self.elements:
            assert attributes.get("src", "data:").startswith("data:")
            if link := attributes.get("href"):
                assert link[1:] in {other.get("id") for _, other in self.elements}
        for image in self.all("img"):
            assert base64.b64decode(image["src"].partition(",")[2]).startswith(b"\x89PNG")


@pytest.fixture(scope="module")
def model():
    return syncert.RateModel(syncert.Network.from_matrix([[0, 0.5], [0.08, 0]], [ODD, "B"]))


def test_the_page_of_a_result(model):
    result = syncert.verify(model, simulate=True, explain=True)
    shown = Page(page(result, command=f"syncert verify '{ODD}'"))
    shown.assert_self_contained()
    assert not shown.scripts
    assert len(shown.all("img")) == 2
    for expected in (
        "CERTIFIED",
        result.summary,
        f"{ODD}, B",
        "tau = 1",
        f"syncert verify '{ODD}'",
        "confirmed",
    ):
        assert expected in shown.text
    # The gain is √(0.5 · 0.08) = 0.2, and the margin is rounded down.
    assert "×4.99" in shown.text
    assert all(claim.claim.hypotheses in shown.text for claim in result)


def test_the_page_of_a_sweep(model):
    shown = Page(page(syncert.sweep(model, "scale=1:9:5", claims="haddad-3")))
    shown.assert_self_contained()
    assert len(shown.all("img")) == 2
    assert "met at 2 of 5 points" in shown.text


def test_a_model_with_no_network_has_no_matrix():
    name = next(
        n for n in examples.names() if read_model_file(f"example:{n}").kind == "stochastic-mean-field"
    )
    result = syncert.verify(f"example:{name}")
    shown = Page(page(result))
    assert result.summary in shown.text
    assert not shown.all("img")


def test_the_page_of_a_batch_runs_only_its_own_script():
    files = (
        Record(file="a.csv", verdict="certified", summary=""),
        Record(file=ODD, verdict="error", summary=ODD),
    )
    batch = Batch(files, {ODD + "\x1b": "hidden"}, Path(), "")
    shown = Page(page(batch))
    shown.assert_self_contained()
    (script,) = shown.scripts
    (policy,) = (meta["content"] for meta in shown.all("meta") if "http-equiv" in meta)
    assert "default-src 'none'" in policy
    assert f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'" in policy
    assert shown.text.index(ODD) < shown.text.index("a.csv")
    assert f"{ODD}\\x1b: hidden" in shown.text
    assert not Page(batch._repr_html_()).scripts


def test_anything_else_is_refused(model):
    with pytest.raises(syncert.InputError, match="not a RateModel"):
        page(model)


def test_a_long_list_of_values_is_given_by_its_range():
    network = syncert.Network.from_matrix([[0] * 13] * 13)
    shown = dynamics(syncert.RateModel(network, tau=list(range(1, 14)), input=0.25)).split("; ")
    assert {"tau = 13 values from 1 to 13", "input = 0.25", "activation = relu"} <= set(shown)


def test_a_batch_shows_its_own_runs_and_not_a_later_batchs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
    Path("a.csv").write_text("pre,post,weight\nA,B,0.5\nB,A,-0.5\n")
    batch = syncert.batch("a.csv", claims="haddad-3", simulate=True, overrides={"tau": 0.25})
    shown = Page(page(batch))
    shown.assert_self_contained()
    assert len(shown.all("img")) == 2
    assert "Simulations: 1 confirmed." in shown.text
    assert "tau = 0.25" in shown.text
    syncert.batch("a.csv", claims="haddad-3", overrides={"tau": 0.75})
    assert "tau = 0.75" not in page(batch)
