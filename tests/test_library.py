"""The public names explain themselves."""

import doctest
import inspect
import shutil
import typing

import pytest

import syncert
from syncert.readers import examples

NAMES = [name for name in syncert.__all__ if name != "__version__"]


@pytest.mark.parametrize("name", NAMES)
def test_every_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lab").mkdir()
    shutil.copy(examples.path_of("hou-6cell"), tmp_path / "lab")
    public, runner = getattr(syncert, name), doctest.DocTestRunner()
    assert ">>>" in public.__doc__
    for test in doctest.DocTestFinder().find(public, name, globs={"syncert": syncert, name: public}):
        runner.run(test)
    assert runner.tries
    assert not runner.failures


@pytest.mark.parametrize("name", NAMES)
def test_no_public_name_hides_its_keywords(name):
    public = getattr(syncert, name)
    function = public.__init__ if inspect.isclass(public) else public
    if inspect.isfunction(function) and function.__module__.startswith("syncert"):
        parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
        assert [p.name for p in parameters if p.annotation is p.empty] == []
        assert [
            p.name for p in parameters if p.kind is p.VAR_KEYWORD and p.annotation is not typing.Never
        ] == []
