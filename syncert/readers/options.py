"""The keys of a model file's [network] table, which are also the options of `load`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool

from syncert.errors import InputError
from syncert.network.signs import stated_sign
from syncert.readers.cells.signs import DROP
from syncert.validation import NonNegative, Positive, Table


def _name(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _names(value: Any) -> Any:
    """A list of names, or one text with commas between them."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    try:
        return [str(item) for item in value]
    except TypeError:
        raise ValueError("should be a list of names") from None


def _sign(value: Any) -> int:
    if str(value).strip().casefold() in ("0", "drop"):
        return DROP
    if not (sign := stated_sign(str(value))):
        raise ValueError("should be +, - or drop")
    return sign


Name = Annotated[str, BeforeValidator(_name)]
Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
Filters = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


class Options(Table):
    """docs/reading.md describes each."""

    file: Any = None
    matrix: Any = None
    labels: Names | None = None
    gap_matrix: Any = None
    gap_file: Any = None
    gap_table: Name | None = None

    table: Name | None = None
    layout: Literal["edges", "matrix"] | None = None
    rows: Literal["pre", "post"] | None = None
    header_row: Annotated[int, Field(ge=0, strict=True)] | None = None
    decimal: Literal[".", ","] | None = None
    pre_column: Name | None = None
    post_column: Name | None = None
    weight_column: Name | None = None
    sign_column: Name | None = None
    type_column: Name | None = None
    delay_column: Name | None = None
    where: Filters = ()
    directed: StrictBool = False
    undirected: StrictBool = False
    repeats: Literal["sum", "mean"] = "sum"
    speed: Positive | None = None
    ignore_delays: StrictBool = False

    cells: Any = None
    cells_table: Name | None = None
    cells_name_column: Name | None = None
    cells_sign_column: Name | None = None
    keep_unconnected: StrictBool = False
    inhibitory: Names | None = None
    species: Literal["fly", "worm", "mammal"] | None = None
    sign: dict[str, Annotated[int, BeforeValidator(_sign)]] = Field(default_factory=dict)
    unknown_sign: Literal["error", "excitatory", "inhibitory", "drop"] = "error"
    all_excitatory: StrictBool = False

    min_weight: NonNegative | None = None
    drop_self_loops: StrictBool = False
    subset: Names | None = None
    largest_component: Literal["weak", "strong", "gap"] | None = None
    normalise: Literal["inputs", "spectral-radius"] | None = None
    scale: Positive = 1.0

    def refuse_conflicts(self) -> None:
        if self.directed and self.undirected:
            raise InputError("--directed and --undirected contradict each other; give one")
