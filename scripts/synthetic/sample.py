"""Writes the sample workspace: registers, network model, true rates and monthly logs."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby
from pathlib import Path

from scripts.synthetic.distributor import EXTENDED, EXTENSION_DAY, FEEDERS, FIRST_DAY, Row, simulate
from scripts.synthetic.exports import Record, cal060_record, conelec_record, write_adms, write_csv
from scripts.synthetic.network import network_tables
from scripts.synthetic.places import consumer_records, with_places

FIRST_CAL060_YEAR, FIRST_ADMS_YEAR = 2019, 2022
# Each is added to its month as a further row, so that the true rates hold without it.
BAD_ROWS: dict[str, Record] = {
    "2018-05": {"Nro. Int.": 9001, "Fecha de conexión": "01/04/2018 08:00:00"},
    "2019-08": {"Código de Interrupción": "SIN.2019.08.9002", "Alimentador primario": ""},
    "2020-02": {
        "Código de Interrupción": "SIN.2020.02.9003",
        "Fecha Inicio de Interrupción (dd:mm:ay)": "2020-02-30",
    },
    "2021-06": {
        "Código de Interrupción": "SIN.2021.06.9004",
        "Potencia Nominal Fuera de Servicio (kVA)": "3x25",
    },
}
# This incident is logged with its end a day late, and a correction gives the true one.
MISTYPED_INCIDENT = 2812
EXCUSED_INCIDENT = 2808
_REMARKS = (
    "La tormenta del 24 de octubre afectó a varios alimentadores. Se declaró fuerza mayor solo en "
    "el 0302, donde el viento derribó dos postes.\n\n"
    "Estas observaciones son sintéticas, como todos los datos de este informe.\n"
)


def write_sample(folder: Path) -> None:
    """Write the logs, corrections, registers, consumers, model and true rates."""
    _write_logs(folder / "logs")
    dated = [
        (feeder, day)
        for feeder in FEEDERS
        for day in [FIRST_DAY, EXTENSION_DAY][: 1 + (feeder.code in EXTENDED)]
    ]
    tables: dict[str, list[Record]] = {
        "feeders": [
            {
                "feeder": feeder.code,
                "substation": feeder.substation,
                "feeder_class": "high_density" if feeder.is_urban else "low_density",
                "installed_kva": feeder.kva(day),
                "customers": feeder.customers(day),
                "length_km": feeder.quantities(day)["overhead_line"],
                "average_kw": round(feeder.kva(day) * feeder.kw_per_kva),
                "valid_from": _valid_from(day),
            }
            for feeder, day in dated
        ],
        "equipment": [
            {
                "feeder": feeder.code,
                "equipment_class": name,
                "quantity": quantity,
                "valid_from": _valid_from(day),
            }
            for feeder, day in dated
            for name, quantity in feeder.quantities(day).items()
        ],
        "true_rates": [
            {"feeder": feeder.code, "equipment_class": name, "rate_per_year": rate}
            for feeder in FEEDERS
            for name, rate in feeder.true_rates().items()
        ],
    }
    tables |= {"corrections": _corrections(), "consumers": consumer_records()}
    (folder / "observaciones_2023-10.txt").write_bytes(_REMARKS.encode("utf-8-sig"))
    tables |= {f"network/{name}": records for name, records in network_tables().items()}
    (folder / "network").mkdir(exist_ok=True)
    for name, records in tables.items():
        write_csv(folder / f"{name}.csv", records, ",", "utf-8-sig")


def _corrections() -> list[Record]:
    [mistyped] = (row for row in simulate() if row.incident == MISTYPED_INCIDENT)
    other_locators = dict.fromkeys(("feeder", "started_at", "source_file", "source_row"), "")
    signed = {"made_by": "Centro de control", "made_on": "2023-11-03"}
    return [
        {
            "interruption_id": f"INC {MISTYPED_INCIDENT}",
            **other_locators,
            "field": "ended_at",
            "old_value": f"{_as_logged(mistyped).end:%Y-%m-%d %H:%M:%S}",
            "value": f"{mistyped.end:%Y-%m-%d %H:%M:%S}",
            "reason": "La reposición se digitó con la fecha del día siguiente",
            "reference": "Bitácora sintética 2023-10-25",
            **signed,
        },
        {
            "interruption_id": f"INC {EXCUSED_INCIDENT}",
            **other_locators,
            "field": "force_majeure",
            "old_value": "0",
            "value": "1",
            "reason": "Vendaval con caída de postes",
            "reference": "Oficio sintético 2023-0456",
            **signed,
        },
    ]


def _as_logged(row: Row) -> Row:
    is_mistyped = row.incident == MISTYPED_INCIDENT
    return replace(row, end=row.end + timedelta(days=1)) if is_mistyped else row


def _valid_from(day: datetime) -> str:
    return "" if day == FIRST_DAY else f"{day:%Y-%m-%d}"


def _write_logs(logs: Path) -> None:
    for month, group in groupby(with_places(simulate()), lambda row: f"{row.start:%Y-%m}"):
        rows = list(map(_as_logged, group))
        year = rows[0].start.year
        folder = logs / str(year)
        folder.mkdir(parents=True, exist_ok=True)
        if year >= FIRST_ADMS_YEAR:
            write_adms(folder / f"adms_{month}.xlsx", rows)
            continue
        is_cal060 = year >= FIRST_CAL060_YEAR
        records = [(cal060_record if is_cal060 else conelec_record)(row) for row in rows]
        if month in BAD_ROWS:
            records.insert(10, records[9] | BAD_ROWS[month])
        name, encoding = ("cal060", "utf-8-sig") if is_cal060 else ("conelec", "cp1252")
        write_csv(folder / f"{name}_{month}.csv", records, ";", encoding)
