"""Chooses the month of a run, and refuses one whose log has not arrived."""

from datetime import date

from outagestats.common.errors import MissingMonthError, OutagestatsError
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.monthly.request import Request
from outagestats.warehouse.builder import Warehouse


def choose_month(warehouse: Warehouse, request: Request) -> date | None:
    """None when the last log of the history has been forgotten."""
    [(rows_inside, first, last)] = warehouse.execute(
        "select count(months.month), min(interruptions.month), max(interruptions.month) "
        "from core.interruptions left join core.months using (month)"
    )
    if not rows_inside and request.forgets:
        return None
    logged = f"The logs have rows from {first:%Y-%m} to {last:%Y-%m}."
    if not rows_inside:
        raise OutagestatsError(
            SETTINGS_NAME,
            f"[history] covers none of the logs' rows. {logged}",
            "Correct first_month and last_month, or remove them.",
        )
    gaps: dict[date, str | None] = dict(
        warehouse.execute("select month, gap from intermediate.coverage")
    )
    month = request.month or max(gaps)
    if request.is_month_due and (month not in gaps or gaps[month]):
        raise _missing(warehouse, month, gaps.get(month), logged)
    if month not in gaps:
        raise MissingMonthError(
            f"--month {month:%Y-%m}",
            f"that month was not observed: its log is missing. {logged}",
            "Add its log to logs/. If it had no interruption, include it in [history] in "
            f"{SETTINGS_NAME}.",
        )
    return month


def _missing(warehouse: Warehouse, month: date, gap: str | None, logged: str) -> OutagestatsError:
    name = f"{month:%Y-%m}"
    if gap is None and warehouse.execute("from core.interruptions where month = ? limit 1", month):
        return OutagestatsError(
            SETTINGS_NAME,
            f"[history] leaves out {name}, which is due.",
            "Move last_month forward, or remove it.",
        )
    declare = "" if gap else "include it in [history] and "
    return MissingMonthError(
        name,
        f"its log is missing, so the month is not reported. It has {gap or 'no rows'}. {logged}",
        f"Add its log to logs/. If it really was that quiet, {declare}run with --month {name}.",
    )
