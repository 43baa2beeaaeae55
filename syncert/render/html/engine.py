"""Templates and pictures. Every value is escaped; a page loads nothing and runs only its own script."""

import base64
import hashlib
import io
from pathlib import Path
from typing import TYPE_CHECKING

from syncert.escaping import printable
from syncert.render.plots import save_figure
from syncert.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TEMPLATES = Path(__file__).with_name("templates")


def render(template: str, **values: object) -> str:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined
    from markupsafe import Markup

    def text(value: object) -> object:
        if value is None:
            return ""
        return value if isinstance(value, Markup) else printable(str(value))

    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        finalize=text,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = (_TEMPLATES / "sort.js").read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    own = {"version": VERSION, "script": Markup(script), "script_digest": digest}
    return environment.get_template(template).render(own | values)


def embedded(figure: "Figure") -> str:
    """A data address of the figure. As pixels, no label can be markup, and the size is bounded."""
    buffer = io.BytesIO()
    save_figure(figure, buffer, format="png", metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
