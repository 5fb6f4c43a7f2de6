"""The functions that every rule file can call."""

from tariff_engine.builtin.functions import arithmetic, dates, lists

FUNCTIONS = (*arithmetic.FUNCTIONS, *lists.FUNCTIONS, *dates.FUNCTIONS)
