"""The parts of `render` that results reach through `syncert.lazy`. Each is imported on first use."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from syncert.render import batch as batch
    from syncert.render import batch_record as batch_record
    from syncert.render import batch_table as batch_table
    from syncert.render import caveats as caveats
    from syncert.render import conclusions as conclusions
    from syncert.render import cover as cover
    from syncert.render import explanation as explanation
    from syncert.render import html as html
    from syncert.render import matrices as matrices
    from syncert.render import notebook as notebook
    from syncert.render import sweep as sweep
    from syncert.render import sweep_files as sweep_files
    from syncert.render import sweep_notes as sweep_notes
    from syncert.render.plots import kinds

    plots = kinds
else:

    def __getattr__(name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        module = import_module("syncert.render." + ("plots.kinds" if name == "plots" else name))
        return globals().setdefault(name, module)
