import inspect

import pytest

from syncert.errors import InputError
from syncert.readers import load
from syncert.readers.options import Options


def test_load_documents_a_keyword_for_every_option():
    keywords = {name for name, p in inspect.signature(load).parameters.items() if p.kind is p.KEYWORD_ONLY}
    assert keywords == Options.model_fields.keys() - {"file", "matrix"}
    documented = [line.partition(":")[0] for line in load.__doc__.partition("Args:")[2].splitlines()]
    assert keywords <= {name.strip() for line in documented for name in line.split(",")}


def test_a_keyword_has_the_default_of_its_option():
    for name, parameter in inspect.signature(load).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and parameter.default is not None:
            assert parameter.default == Options.model_fields[name].default


def test_a_misspelt_keyword_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'inhibitory'"):
        load([[0]], inhibitry=["1"])
