"""What only the workbench asks of the engine, a module for each of its pages. The types that they give are here."""

from tariff_engine.analysis.combined_versions import Player
from tariff_engine.analysis.comparison import RowDifference
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.facts.dataset import Dataset, File
from tariff_engine.facts.model import key_label
from tariff_engine.language.citations import Clause
from tariff_engine.rulebook.library import SUFFIX
from tariff_engine.rulebook.model import SETTABLE, Rule, Rulebook
from tariff_engine.rulebook.version_names import INSIST, WITHOUT

__all__ = [
    "INSIST",
    "SETTABLE",
    "SUFFIX",
    "WITHOUT",
    "Clause",
    "Dataset",
    "File",
    "Player",
    "RowDifference",
    "Rule",
    "Rulebook",
    "TraceStep",
    "key_label",
]
