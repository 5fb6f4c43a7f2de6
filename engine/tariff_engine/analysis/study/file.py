"""The study file: reading it with errors by line, and writing it."""

import tomllib
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

from attrs import Factory, evolve, field

from tariff_engine.core.problems import Place, Problem, TariffError, refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.facts.toml_files import read_toml

MOST_BYTES, MOST_PACKAGES, MOST_SCENARIOS = 100_000, 20, 50
_TEXT_KEYS = "title", "committee", "data", "on", "base", "document", "texts", "mapping"
_SCENARIO_KEYS = "scale", "assume", "set", "table"
_KEYS = *_TEXT_KEYS, *_SCENARIO_KEYS, "show", "min_owners", "packages", "scenarios", "sensitivity"
_PACKAGES = 'List them under [packages], one a line: "Package A" = "BASE+PROPOSAL".'


@frozen
class Scenario:
    """The options of these names, with their values as typed."""

    scale: Mapping[str, str] = Factory(dict)
    assume: tuple[str, ...] = ()
    set: Mapping[str, str] = Factory(dict)
    table: Mapping[str, tuple[str, ...]] = Factory(dict)


@frozen(kw_only=True)
class Study:
    """Paths are as written: relative to the study's file."""

    # Each version by its package's name.
    packages: Mapping[str, str]
    base: str
    title: str = ""
    committee: str = ""
    data: str = ""
    on: str = ""
    scenarios: Mapping[str, Scenario] = Factory(dict)
    # The options that hold throughout, in every scenario too.
    common: Scenario = Scenario()
    show: tuple[str, ...] = ()
    document: str = ""
    texts: str = ""
    mapping: str = ""
    # The low and high factor of each input to try. Where it is empty, every input is tried.
    sensitivity: Mapping[str, tuple[str, ...]] = Factory(dict)
    # In the public edition, no figure rests on fewer owners than this.
    min_owners: int = 3
    file: str = field(default="", eq=False)
    text: str = field(default="", eq=False, repr=False)

    @property
    def names(self) -> list[str]:
        """The packages' names, the base first."""
        return sorted(self.packages, key=lambda name: name != self.base)

    @contextmanager
    def blaming(self, *keys: str) -> Iterator[None]:
        """Adds the line of this key to any error, if the study's file has it."""
        try:
            yield
        except TariffError as error:
            if not self.file or (keys and _place(self.file, self.text, keys).line is None):
                raise
            place = _place(self.file, self.text, keys)
            problems = (evolve(each, places=(place, *each.places)) for each in error.problems)
            raise TariffError(*problems, notices=error.notices) from None


def read_study(content: bytes | str, name: str) -> Study:
    """Raises TariffError with every fault of form. Whether its versions and files exist is found when it is run."""
    if len(content) > MOST_BYTES:
        cause = f"This study is over the limit of {MOST_BYTES // 1000} kB."
        raise refusal(cause, "Check that it is a study file, not data.", Place(name))
    remedy = 'Put text and names in double quotes, as in "Status quo" = "BASE" or scale = { price = "60%" }.'
    text, document = read_toml(content, name, remedy)
    reader = _StudyReader(name, text)
    study = reader.study(document)
    if reader.problems:
        raise TariffError(*sorted(reader.problems, key=lambda problem: problem.places[0].line or 0))
    return study


def write_study(study: Study) -> str:
    import tomli_w

    def options(scenario: Scenario) -> dict[str, Any]:
        return {key: value for key in _SCENARIO_KEYS if (value := getattr(scenario, key))}

    document = {key: getattr(study, key) for key in (*_TEXT_KEYS, "show", "min_owners", "packages", "sensitivity")}
    document["scenarios"] = {name: options(each) for name, each in study.scenarios.items()}
    return tomli_w.dumps({key: value for key, value in document.items() if value} | options(study.common))


def _place(name: str, text: str, keys: tuple[str, ...]) -> Place:
    """tomllib keeps no positions, so this finds the shortest run of lines from the top that has the key."""
    lines = text.split("\n")

    def reaches(count: int) -> bool:
        # A value may go on over several lines, and then counts as being on its first.
        for end in range(count, len(lines) + 1):
            with suppress(ValueError):
                found: Any = tomllib.loads("\n".join(lines[:end]))
                for key in keys:
                    if not isinstance(found, dict) or key not in found:
                        return False
                    found = found[key]
                return True
        return False

    at = bisect_left(range(1, len(lines) + 1), True, key=reaches)
    return Place(name, at + 1, excerpt=lines[at].strip()[:160]) if keys and at < len(lines) else Place(name)


class _StudyReader:
    """Turns parsed TOML into a Study. It notes each fault and carries on, so that all are listed at once."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.source = name, text
        self.problems: list[Problem] = []

    def study(self, document: dict[str, Any]) -> Study:
        self.check_keys(document, _KEYS)
        texts: dict[str, Any] = {key: self.text(document[key], key) for key in _TEXT_KEYS if key in document}
        packages = self.packages(document)
        texts["base"] = texts.get("base") or next(iter(packages), "")
        if packages and texts["base"] not in packages:
            self.fault(f'The base, "{texts["base"]}", is not a package.', suggest(texts["base"], packages), "base")
        min_owners = document.get("min_owners", 3)
        if type(min_owners) is not int or not 2 <= min_owners <= 10:
            self.fault("min_owners must be a whole number from 2 to 10.", "Write min_owners = 3.", "min_owners")
        sensitivity = {}
        for keys, value in self.pairs(document.get("sensitivity", {}), "sensitivity"):
            sensitivity[".".join(keys[1:])] = factors = self.texts(value, *keys)
            if len(factors) != 2:
                self.fault(f"{keys[-1]} needs a low and a high factor.", f'Write {keys[-1]} = ["80%", "120%"].', *keys)
        scenarios = {}
        for name, options in self.named(document, "scenarios", MOST_SCENARIOS).items():
            if self.check_keys(self.table(options, "scenarios", name), _SCENARIO_KEYS, "scenarios", name):
                scenarios[name] = self.scenario(options, "scenarios", name)
            if not options:
                self.fault(f'The scenario "{name}" changes nothing.', "Give it scale or assume.", "scenarios", name)
        return Study(
            **texts,
            packages=packages,
            scenarios=scenarios,
            common=self.scenario(document),
            show=self.texts(document.get("show", []), "show"),
            sensitivity=sensitivity,
            min_owners=min_owners,
            file=self.name,
            text=self.source,
        )

    def packages(self, document: dict[str, Any]) -> dict[str, str]:
        written = self.named(document, "packages", MOST_PACKAGES)
        for key in [key for key in written if key in _KEYS and key != "base"]:
            self.fault(f"{key} is under [packages], so names a package.", "Move it above [packages].", "packages", key)
        if len(written) < 2 and not self.problems:
            self.fault("A study needs a base and at least one other package.", _PACKAGES, "packages")
        return {name: self.text(version, "packages", name) for name, version in written.items()}

    def scenario(self, options: dict[str, Any], *keys: str) -> Scenario:
        def by_name(option: str) -> list[tuple[str, Any, tuple[str, ...]]]:
            pairs = self.pairs(options.get(option, {}), *keys, option)
            return [(".".join(path[len(keys) + 1 :]), value, path) for path, value in pairs]

        return Scenario(
            {name: self.text(value, *path) for name, value, path in by_name("scale")},
            self.texts(options.get("assume", []), *keys, "assume"),
            {name: self.text(value, *path) for name, value, path in by_name("set")},
            {name: self.texts(value, *path) for name, value, path in by_name("table")},
        )

    def named(self, document: dict[str, Any], key: str, most: int) -> dict[str, Any]:
        """A section whose keys are names that the packet will show."""
        entries, seen = self.table(document.get(key, {}), key), set()
        if len(entries) > most:
            self.fault(f"A study has at most {most} {key}.", "Split it into several.", key)
        for name in entries:
            # Spreadsheets and readers alike take names that differ only in case or spacing for one.
            folded = " ".join(name.casefold().split())
            if not folded or folded in seen:
                self.fault(f'"{name}" is blank, or too like another name.', "Give each a name of its own.", key, name)
            seen.add(folded)
        return entries

    def check_keys(self, table: dict[str, Any], known: tuple[str, ...], *keys: str) -> bool:
        """Returns whether there are any keys."""
        for key in table:
            if key not in known:
                remedy = "Move it above the first [section]." if key in _KEYS else suggest(key, known)
                self.fault(f"A {'scenario' if keys else 'study'} has no key named {key}.", remedy, *keys, key)
        return bool(table)

    def pairs(self, value: Any, *keys: str) -> Iterator[tuple[tuple[str, ...], Any]]:
        """Each value with its keys. TOML reads `unit.price = ...` as a table within a table."""
        for key, each in self.table(value, *keys).items():
            yield from self.pairs(each, *keys, key) if isinstance(each, dict) else [((*keys, key), each)]

    def table(self, value: Any, *keys: str) -> dict[str, Any]:
        if isinstance(value, dict):
            return value
        remedy = {"packages": _PACKAGES, "scenarios": 'Head each one [scenarios."Its name"].'}.get(
            keys[-1] if keys[2:] else keys[0], f'Write {keys[-1]} = {{ NAME = "VALUE" }}.'
        )
        self.fault(f"{keys[-1]} must hold names with their values.", remedy, *keys)
        return {}

    def texts(self, value: Any, *keys: str) -> tuple[str, ...]:
        return tuple(self.text(each, *keys) for each in (value if isinstance(value, list) else [value]))

    def text(self, value: Any, *keys: str) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str | int) or type(value) is date:
            return str(value).strip()
        self.fault(f"{keys[-1]} must be one piece of text.", "Put it, and any name with a dot, in quotes.", *keys)
        return ""

    def fault(self, cause: str, remedy: str, *keys: str) -> None:
        self.problems.append(Problem(cause, remedy, (_place(self.name, self.source, keys),)))
