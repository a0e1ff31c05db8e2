"""Chooses the month of a run, and refuses one whose log has not arrived."""

from datetime import date

from outagestats.common.errors import MissingMonthError, OutagestatsError
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.language import Message, joined
from outagestats.language.stored import from_json
from outagestats.monthly.request import Request
from outagestats.warehouse.builder import Warehouse


def choose_month(warehouse: Warehouse, request: Request) -> date | None:
    """Return the month to report; None if the last log of the history has been forgotten."""
    [(rows_inside, first, last)] = warehouse.execute(
        "select count(months.month), min(interruptions.month), max(interruptions.month) "
        "from core.interruptions left join core.months using (month)"
    )
    if not rows_inside and request.forgets:
        return None
    logged = Message(
        "The logs have rows from {first:%Y-%m} to {last:%Y-%m}.", first=first, last=last
    )
    if not rows_inside:
        raise OutagestatsError(
            SETTINGS_NAME,
            joined([Message("[history] covers none of the logs' rows."), logged]),
            Message("Correct first_month and last_month, or remove them."),
        )
    gaps: dict[date, str | None] = dict(
        warehouse.execute("select month, gap from intermediate.coverage")
    )
    month = request.month or max(gaps)
    # Nobody has looked at a month that the calendar chose, or that is filed unattended.
    is_unseen = request.is_month_due or (request.when_to_file != "never" and not request.month)
    if is_unseen and (month not in gaps or gaps[month]):
        raise _missing(warehouse, month, gaps.get(month), logged)
    if month not in gaps:
        raise MissingMonthError(
            f"--month {month:%Y-%m}",
            joined([Message("that month was not observed: its log is missing."), logged]),
            Message(
                "Add its log to logs/. If it had no interruption, include it in [history] in "
                "{settings}.",
                settings=SETTINGS_NAME,
            ),
        )
    return month


def _missing(
    warehouse: Warehouse, month: date, gap: str | None, logged: Message
) -> OutagestatsError:
    name = f"{month:%Y-%m}"
    if gap is None and warehouse.execute("from core.interruptions where month = ? limit 1", month):
        return OutagestatsError(
            SETTINGS_NAME,
            Message("[history] leaves out {month}, which is due.", month=name),
            Message("Move last_month forward, or remove it."),
        )
    cause = Message(
        "its log is missing, so the month is not reported. It has {gap}.",
        gap=from_json(gap) if gap else Message("no rows"),
    )
    if gap:
        remedy = Message(
            "Add its log to logs/. If it really was that quiet, run with --month {month}.",
            month=name,
        )
    else:
        remedy = Message(
            "Add its log to logs/. If it really was that quiet, include it in [history] and run "
            "with --month {month}.",
            month=name,
        )
    return MissingMonthError(name, joined([cause, logged]), remedy)
