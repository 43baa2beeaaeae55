import pytest

from syncert import InputError
from syncert.models import Model


def test_a_misspelt_keyword_is_named_unless_the_kind_takes_any():
    class Strict(Model):
        def __init__(self, network=None, *, speed=1):
            super().__init__(network)
            self.speed = speed

        def settings(self):
            return {"speed": self.speed}

    class Open(Strict):
        def __init__(self, network=None, **others):
            super().__init__(network, speed=len(others))

    assert (Strict(speed=2).with_values({}).speed, Open(sped=2).speed) == (2, 1)
    with pytest.raises(InputError, match="did you mean 'speed'"):
        Strict(sped=2)
