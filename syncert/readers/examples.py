"""The bundled model files."""

from pathlib import Path

from syncert.errors import InputError
from syncert.validation import suggest

PREFIX = "example:"


def folder() -> Path:
    package = Path(__file__).parents[1]
    # A wheel holds the examples inside the package; a checkout holds them beside it.
    return package / "connectomes" if (package / "connectomes").is_dir() else package.parent / "connectomes"


def names() -> list[str]:
    return sorted(path.stem for path in folder().glob("*.toml"))


def path_of(name: str) -> Path:
    name = name.removeprefix(PREFIX)
    if name not in names():
        raise InputError(f"there is no example {name!r}; {suggest(name, names())}")
    return folder() / f"{name}.toml"


def description(name: str) -> str:
    """The comment on the example's first line."""
    return path_of(name).read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
