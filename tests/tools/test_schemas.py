import json

import pytest

from tools.schemas import FOLDER, generated


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.name)
def test_the_schema_is_up_to_date(path):
    assert json.loads(path.read_text(encoding="utf-8")) == json.loads(generated(path)), "run make schemas"
