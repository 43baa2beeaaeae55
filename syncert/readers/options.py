"""The keys of a model file's [network] table, which are also the flags and the keywords of `load`."""

from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool

from syncert.network.signs import EITHER_WORD, stated_sign
from syncert.readers.cells.signs import DROP, EITHER, SignRules, canonical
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
    if str(value).strip().casefold() == EITHER_WORD:
        return EITHER
    if not (sign := stated_sign(str(value))):
        raise ValueError("should be +, -, either or drop")
    return sign


Name = Annotated[str, BeforeValidator(_name)]
Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
Filters = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]
Signs = dict[str, Annotated[int, BeforeValidator(_sign)]]
RowNumber = Annotated[int, Field(ge=0, strict=True)]
Species = Literal["fly", "worm", "mammal"]
SignPolicy = Literal["error", "excitatory", "inhibitory", "either", "drop"]
Connection = Literal["weak", "strong", "gap"]
Normalisation = Literal["inputs", "spectral-radius"]


def _flag(text: str, metavar: str | None = None, default: Any = None) -> Any:
    """An option that is also a flag, with its help. The choices of a Literal serve as its metavar."""
    return Field(default, description=text, title=metavar)


class Options(Table):
    """How to read a network. docs/reading.md describes each option."""

    file: Any = None
    matrix: Any = None
    labels: Names | None = None
    gap_matrix: Any = None
    delay_matrix: Any = None

    rows: Literal["pre", "post"] | None = _flag("Which cells a matrix's rows are.")
    table: Name | None = _flag("The sheet, MATLAB variable or archive member.", "NAME")
    cells: Any = _flag("A table of cells, with their signs, classes or transmitters.", "FILE")
    inhibitory: Names | None = _flag("The inhibitory cells, such as RIS,VD*,!VD13 or type!=pyr.", "A,B,…")
    species: Species | None = _flag("Decides the sign of glutamate.")
    sign: Signs = _flag("The sign of a transmitter or class, such as DA=+. Repeatable.", "LABEL=SIGN", {})
    unknown_sign: SignPolicy = _flag("What to do with cells that have no known sign.", default="error")
    all_excitatory: StrictBool = _flag("Accept, with no warning, that a file has no signs.", default=False)
    scale: Positive = _flag("Multiply all weights.", "X", 1.0)
    ignore_delays: StrictBool = _flag("Leave out the file's delays.", default=False)
    speed: Positive | None = _flag("Conduction speed, which turns tract lengths into delays.", "V")
    strict: StrictBool = _flag("Make any warning about how a file was read an error.", default=False)

    layout: Literal["edges", "matrix"] | None = _flag("Whether a table is an edge list or a matrix.")
    header_row: RowNumber | None = _flag("The row that holds the column names, from 1; 0 for none.", "N")
    decimal: Literal[".", ","] | None = _flag("The decimal mark.")
    pre_column: Name | None = _flag("The column of presynaptic cells: a name, letter or number.", "COLUMN")
    post_column: Name | None = _flag("The column of postsynaptic cells.", "COLUMN")
    weight_column: Name | None = _flag("The column or attribute of weights; 'none' counts rows.", "COLUMN")
    sign_column: Name | None = _flag("The column of each edge's sign or transmitter, or 'none'.", "COLUMN")
    type_column: Name | None = _flag("The column that tells chemical from electrical, or 'none'.", "COLUMN")
    delay_column: Name | None = _flag("The column of delays.", "COLUMN")
    delay_file: Any = _flag("A matrix of delays, which runs the same way as the network's.", "FILE")
    delay_table: Name | None = _flag("The sheet, variable or member that holds a matrix of delays.", "NAME")
    where: Filters = _flag("Keep rows with COLUMN=A,B (or !=, <, <=, >, >=). Repeatable.", "FILTER", ())
    directed: StrictBool = _flag("Read every edge as source → target only.", default=False)
    undirected: StrictBool = _flag("Read each edge as running both ways.", default=False)
    repeats: Literal["sum", "mean"] = _flag("How repeated pairs are merged.", default="sum")
    gap_file: Any = _flag("A separate file of gap junctions.", "FILE")
    gap_table: Name | None = _flag("The sheet, variable or member that holds gap junctions.", "NAME")

    cells_table: Name | None = _flag("The sheet, variable or member that holds the cell table.", "NAME")
    cells_name_column: Name | None = _flag("The cell table's names; 'none' joins by position.", "COLUMN")
    cells_sign_column: Name | None = _flag("The cell table's signs or transmitters, or 'none'.", "COLUMN")
    keep_unconnected: StrictBool = _flag("Keep cells that only the cell table names.", default=False)

    min_weight: NonNegative | None = _flag("Drop edges of smaller magnitude, after merging.", "W")
    drop_self_loops: StrictBool = _flag("Drop edges from a cell onto itself.", default=False)
    subset: Names | None = _flag("Keep only these cells, chosen as for --inhibitory.", "A,B,…")
    largest_component: Connection | None = _flag("Keep the largest part that is connected in this way.")
    normalise: Normalisation | None = _flag("Divide by each cell's total input, or by the spectral radius.")
    ablate: Names | None = _flag("Remove these cells, and leave the others as they are.", "A,B,…")

    @property
    def gives_delays(self) -> bool:
        """Whether a matrix of delays is given apart from the network."""
        return any(source is not None for source in (self.delay_matrix, self.delay_file, self.delay_table))

    @cached_property
    def rules(self) -> SignRules:
        return SignRules(self.species, {canonical(label): sign for label, sign in self.sign.items()})
