"""The examples in the docstrings of batches, sweeps and their writers."""

import doctest

import pytest

import syncert


@pytest.mark.usefixtures("lab", "inline")
@pytest.mark.parametrize(
    "name", ["batch", "merge", "sweep", "Batch", "Sweep", "write_report", "write_network"]
)
def test_the_example_runs(name):
    test = doctest.DocTestParser().get_doctest(getattr(syncert, name).__doc__, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried
    assert not failed
