"""Month arithmetic. A day that the month lacks becomes the month's last."""

from datetime import date, timedelta

DAY = timedelta(days=1)
MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905


def month_start(day: date) -> date:
    return day.replace(day=1)


def month_end(day: date) -> date:
    if day.month == 12:
        return day.replace(day=31)
    return date(day.year, day.month + 1, 1) - DAY


def add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    end = month_end(date(year, month + 1, 1))
    return end.replace(day=min(day.day, end.day))


def months_between(first: date, last: date) -> list[date]:
    """The first day of each month, from the one's month through the other's."""
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [add_months(month_start(first), step) for step in range(count)]


def days_in_words(first: date, last: date) -> str:
    """The days from one through the other, with a month or a year that they share said once."""
    start, finish = ([str(day.day), MONTHS[day.month - 1], str(day.year)] for day in (first, last))
    while start and start[-1] == finish[len(start) - 1]:
        start.pop()
    return f"{' '.join(start)}{('', '–', ' – ', ' – ')[len(start)]}{' '.join(finish)}"
