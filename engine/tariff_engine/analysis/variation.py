"""The parameter or input that a sweep varies, and the difference between two versions at any value of it."""

from tariff_engine.analysis.explanation import find_row
from tariff_engine.analysis.results import total_of
from tariff_engine.analysis.run import Run, load_data, not_addable
from tariff_engine.core.numbers import Number
from tariff_engine.core.periods import When
from tariff_engine.core.problems import Problem, TariffError, refusal, suggest
from tariff_engine.core.types import spoken
from tariff_engine.evaluation.data import Data
from tariff_engine.facts.cells import read_value
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.schema import Entity, Input
from tariff_engine.rulebook.settings import read_literal, with_values, within_limits


class Variation:
    """A parameter varies in each version that has it, unless that version sets it. An input varies in every row or,
    with `row`, in that one, whose result alone is then compared."""

    def __init__(
        self, books: tuple[Rulebook, Rulebook], dataset: Dataset, on: When, key: str, name: str, row: str | None
    ) -> None:
        self.books, self.on, self.key, self.name, self.row = books, on, key, name, row
        parameters = {key: rule.type for book in books for key, rule in book.settable.items()}
        entities = [entity for book in books for entity in book.schema.entities.values()]
        inputs = {f"{each.name}.{input.name}": (each, input) for each in entities for input in each.inputs.values()}
        # A bare name is the main table's input, if it has one.
        for entity, input in sorted(inputs.values(), key=lambda pair: pair[0].name != books[0].main_entity):
            inputs.setdefault(input.name, (entity, input))
        if name not in parameters and name not in inputs:
            remedy = suggest(name, [*parameters, *inputs], "`tariff versions VERSION` lists the parameters.")
            raise refusal(f"There is no parameter or input named {name}.", remedy)
        self.entity: Entity | None = None
        self.input: Input | None = None
        if name not in parameters:
            self.entity, self.input = inputs[name]
        self.type = self.input.type if self.input else parameters[name]
        if self.type.kind != "number" or (self.entity and self.input and self.input.name in self.entity.keys):
            raise refusal(f"{name} is not an amount that can vary.", "To try another option, use `tariff diff`.")
        if not self.input and all(name in book.settings or name not in book.settable for book in books):
            raise refusal(f"{name} is set in every version that has it, so it cannot vary.", "Drop the setting.")
        self.data = [load_data(book, dataset, [key]) for book in books]
        self.notices: dict[Problem, None] = {}

    @property
    def is_whole(self) -> bool:
        return bool(self.input and self.input.whole)

    def read(self, text: str) -> Number:
        measures = self.books[-1].schema.measures
        try:
            value = read_value(text, self.input, measures) if self.input else read_literal(text, self.type, measures)
        except ValueError as error:
            reason = str(error) if self.input else f"It must be {self.type}."
            raise refusal(f'{self.name} cannot be "{text[:60]}".', reason) from None
        if value is None:
            raise refusal("The range lacks an end.", f"Write --vary {self.name}=FROM..TO.")
        for book in self.books:
            if not self.input and self.name in book.settable:
                self.notices |= dict.fromkeys(map(Problem, within_limits(book, self.name, value).notices))
        return value

    def sides(self, value: Number) -> list[dict[str, Number]]:
        """Under each version, the total over the rows: for each month or year, or for "" where there are none."""
        try:
            return [self._side(book, data, value) for book, data in zip(self.books, self.data, strict=True)]
        except TariffError as error:
            cause = f"The sweep fails where {self.name} is {spoken(value, self.type)}."
            remedy = "Narrow the range, vary one row with --row KEY, or mend what follows."
            raise TariffError(Problem(cause, remedy), *error.problems) from None

    def _side(self, book: Rulebook, data: Data, value: Number) -> dict[str, Number]:
        entity = book.rules[self.key].entity
        row = find_row(data, entity, self.row) if self.row and entity else None
        if self.entity and self.input:
            only, key = row if self.entity.name == entity else None, f"{self.entity.name}.{self.input.name}"
            data = data.with_cells(key, lambda at, cell: value if only in (None, at) else cell)
        elif self.name in book.settable and self.name not in book.settings:
            book = with_values(book, {self.name: value})
        run = Run(book, data, self.on, [self.key])
        values, period, accrual = (
            run.values(None if row is None else [row])[self.key],
            run.period,
            run.accrual(self.key),
        )
        self.notices |= dict.fromkeys(run.notices(severities=("note",)))
        if not period:
            return {"": total_of(values)}
        if not accrual:
            raise not_addable(book.rules[self.key])
        return {
            period.label(part) if period.by else "": total_of(
                accrual.total(each, part.first, part.end) for each in values
            )
            for part in period.parts
        }
