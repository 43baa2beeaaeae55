"""A formula must mean in the site what it means in its docstring."""

from importlib import import_module
from pathlib import Path

import pytest
from markdown import markdown as to_html


@pytest.fixture
def hooks(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "tools" / "manual")  # as MkDocs does
    return import_module("hooks")


@pytest.mark.parametrize(
    ("docstring", "shown"),
    [
        ("S* − z* is a *sweep*", "S* − z* is a <em>sweep</em>"),
        ("0 < a and b > 0, [X; Y][X; Y]", "0 &lt; a and b &gt; 0, [X; Y][X; Y]"),
        ("‖s‖_P ≤ ‖y‖_P", "‖s‖<sub>P</sub> ≤ ‖y‖<sub>P</sub>"),
        ("A_ij·f_max − e_(i+1)", "A<sub>ij</sub>·f<sub>max</sub> − e<sub>i+1</sub>"),
        ("b_iT_i·d_id_iᵀ", "b<sub>i</sub>T<sub>i</sub>·d<sub>i</sub>d<sub>i</sub>ᵀ"),
        ("e^(−εt)", "e<sup>−εt</sup>"),
        ("E_to_I, min_weight, v_inhibitory", "E_to_I, min_weight, v_inhibitory"),
        ("`f_max` holds. Proof. Clear.", "<code>f_max</code> holds. <strong>Proof.</strong> Clear."),
    ],
)
def test_a_docstring_as_a_page(hooks, docstring, shown):
    assert hooks.on_page_content(to_html(hooks.markdown(docstring))) == f"<p>{shown}</p>"


def test_an_indented_formula_stays_as_it_is_typed(hooks):
    page = hooks.on_page_content(to_html(hooks.markdown("Let\n\n    x_i* < [a]\n\nhold.")))
    assert "<pre><code>x_i* &lt; [a]\n</code></pre>" in page
