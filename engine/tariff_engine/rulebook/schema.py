"""The entities and inputs that a rulebook declares: all that the reading of tables knows of the rules."""

import operator
from collections.abc import Mapping
from typing import Any, Literal

from tariff_engine.core.records import frozen
from tariff_engine.core.types import DATE, Type
from tariff_engine.core.units import Measures

RELATIONS = {"at least": operator.ge, "at most": operator.le, "above": operator.gt, "below": operator.lt}


@frozen
class Limit:
    """A bound on a number, in the input's own unit. `hint` names the usual slip."""

    relation: Literal["at least", "at most", "above", "below"]
    bound: Any
    hint: str = ""

    def allows(self, value: Any) -> bool:
        return bool(RELATIONS[self.relation](value, self.bound))


@frozen
class Input:
    """A column. An input that names a row of another entity holds that row's key, and has a Link of the same name."""

    name: str
    column: str
    type: Type
    summary: str = ""
    aliases: tuple[str, ...] = ()
    # Other spellings of a choice's options, as (spelling, option).
    spellings: tuple[tuple[str, str], ...] = ()
    # A blank has a meaning of its own. Otherwise a blank is refused when a calculation reaches it.
    optional: bool = False
    # The default as written. Evaluation applies it; the loader leaves blanks blank.
    default: str = ""
    # Set where the default is simply another input of the row, so that a link can follow it.
    default_input: str = ""
    whole: bool = False
    # Text whose leading zeros are kept for display, but ignored in matching.
    code: bool = False
    # What may stand before a code, and is ignored in matching.
    prefixes: tuple[str, ...] = ()
    # Groups of names that are one name.
    synonyms: tuple[tuple[str, ...], ...] = ()
    # A choice that the rules leave to the row's owner.
    is_election: bool = False
    # Other inputs, whose defaults together leave this one idle.
    switches: tuple[str, ...] = ()
    limits: tuple[Limit, ...] = ()
    # Cell contents that mean "no value".
    blanks: tuple[str, ...] = ()
    # A header for this column that holds one of these words is refused, as (word, reason).
    refused_words: tuple[tuple[str, str], ...] = ()
    # Its label, in plain words.
    title: str = ""
    # Options that a proposal added, each with the one that it counts as in other versions.
    formerly: tuple[tuple[str, str], ...] = ()


AS_OF = Input(
    "as_of",
    "as_of",
    DATE,
    "To give a row that changes, repeat it whole, with the first day of the month from which it holds.",
    aliases=("as of date",),
    optional=True,
)


@frozen
class Link:
    """From each row of `source` to the row of `target` whose key equals the inputs `by`.

    There is no link where the first of them is blank or equals `unless`. A later one may be blank, as a key value.
    """

    source: str
    name: str
    target: str
    by: tuple[str, ...]
    # What the target calls the rows that link to it.
    back: str
    unless: str = ""


@frozen
class ColumnSource:
    """Where a table that has other headers holds an input."""

    # The headers whose cells are joined with a space, each with its other spellings. With none, `constant` serves.
    headers: tuple[tuple[str, ...], ...] = ()
    constant: str = ""
    # The unit of its figures, where the header does not say.
    unit: str = ""
    # Cells that are read as other text, as (cell, text), and what any other is read as, if not itself.
    translations: tuple[tuple[str, str], ...] = ()
    otherwise: str | None = None
    # Of rows that share a key, only the one with the highest figure is kept.
    is_highest: bool = False


@frozen
class TableMapping:
    """How to read a table that has other headers: a user's own, or the export of another system."""

    # By the name of the input or its column.
    columns: Mapping[str, ColumnSource]
    # What an export is called.
    title: str = ""
    ignored: tuple[str, ...] = ()
    # The file or sheet that holds it, where that is not named after the table.
    source: str = ""
    # Rows that are no data, as (header, cell).
    left_out: tuple[tuple[str, str], ...] = ()
    # With it, keys that are a date or a whole number are the day and the hour that a timestamp begins.
    time_zone: str = ""


@frozen
class Entity:
    """A kind of row. Its rows come from its table and, if it is `named`, from every link that names a new one."""

    name: str
    plural: str
    keys: tuple[str, ...]
    inputs: Mapping[str, Input]
    links: Mapping[str, Link]
    summary: str = ""
    table: str = ""
    table_aliases: tuple[str, ...] = ()
    # Without the table there are simply no rows. Otherwise its absence is refused when a calculation reaches it.
    table_optional: bool = False
    named: bool = False
    # Rows that repeat a key are merged if they agree. Otherwise any repeat is refused.
    merges_repeats: bool = False
    exports: tuple[TableMapping, ...] = ()

    def input_for(self, name: str) -> Input:
        """The input of that name or, for a link, the first that it goes by."""
        return self.inputs[self.links[name].by[0] if name in self.links else name]

    @property
    def takes_as_of(self) -> bool:
        """Whether its table may have several rows for a key, told apart by the column AS_OF."""
        if not self.table or any(AS_OF.name in (each.name, each.column) for each in self.inputs.values()):
            return False
        return bool(self.keys) and all(self.inputs[key].type.kind != "date" for key in self.keys)

    @property
    def columns(self) -> Mapping[str, Input]:
        """All that its table may hold, by name."""
        return {**self.inputs, AS_OF.name: AS_OF} if self.takes_as_of else self.inputs


@frozen
class Schema:
    entities: Mapping[str, Entity]
    measures: Measures
    # The table meant when the data is one file.
    main_table: str = ""
    # Every table of the version, including those of entities that this schema leaves out as not needed.
    known_tables: tuple[str, ...] = ()
    # Tables of files that are loaded only on request. The data may hold them, but no message offers them.
    tables_on_request: tuple[str, ...] = ()
    # Where it is cut down to one question: the inputs that its rules read, as `entity.input`.
    inputs_read: frozenset[str] = frozenset()
