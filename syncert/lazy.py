"""The one way to reach a later layer: an object may describe, draw or save itself on request.

Nothing that decides a status goes through here. Each module is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from syncert.render import hooks as render
    from syncert.runtime import certificates

    __all__ = ["certificates", "render"]
else:
    _MODULES = {"render": "syncert.render.hooks", "certificates": "syncert.runtime.certificates"}

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(name)
        return globals().setdefault(name, import_module(_MODULES[name]))
