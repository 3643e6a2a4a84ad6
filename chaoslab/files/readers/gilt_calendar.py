"""When a gilt trade settles, and how long a strip then has to run."""

import calendar
import datetime as dt
from functools import cache

from dateutil.easter import easter

_DAY = dt.timedelta(1)
_MOVED = {
    "1995-05-01": "1995-05-08",
    "2002-05-27": "2002-06-04",
    "2012-05-28": "2012-06-04",
    "2020-05-04": "2020-05-08",
    "2022-05-30": "2022-06-02",
}
_ONE_OFF = ("1999-12-31", "2002-06-03", "2011-04-29", "2012-06-05", "2022-06-03", "2022-09-19", "2023-05-08")


def next_business_day(date: dt.date) -> dt.date:
    date += _DAY
    while date.weekday() > 4 or date in _bank_holidays(date.year):
        date += _DAY
    return date


def years_between(settlement: dt.date, redemption: dt.date) -> float:
    """Actual/Actual: whole half-years back from redemption, and the share of the one that is running."""
    halves = ((redemption.year - settlement.year) * 12 + redemption.month - settlement.month) // 6
    if _months_before(redemption, 6 * halves) <= settlement:
        halves -= 1
    start, end = _months_before(redemption, 6 * halves + 6), _months_before(redemption, 6 * halves)
    return (halves + (end - settlement) / (end - start)) / 2


def _months_before(date: dt.date, months: int) -> dt.date:
    year, month = divmod(12 * date.year + date.month - 1 - months, 12)
    return dt.date(year, month + 1, min(date.day, calendar.monthrange(year, month + 1)[1]))


@cache
def _bank_holidays(year: int) -> set[dt.date]:
    def weekdays_from(month: int, day: int) -> list[dt.date]:
        week = (dt.date(year, month, day) + n * _DAY for n in range(7))
        return [date for date in week if date.weekday() < 5]

    mondays = [
        min(weekdays_from(month, day), key=dt.date.weekday) for month, day in ((5, 1), (5, 25), (8, 25))
    ]
    usual = [
        weekdays_from(1, 1)[0],
        easter(year) - 2 * _DAY,
        easter(year) + _DAY,
        *mondays,
        *weekdays_from(12, 25)[:2],
    ]
    return {dt.date.fromisoformat(_MOVED.get(str(date), str(date))) for date in (*usual, *_ONE_OFF)}
