"""Writes the sample workspace: registers, network model, true rates and monthly logs."""

from datetime import datetime
from itertools import groupby
from pathlib import Path

from scripts.synthetic.distributor import EXTENDED, EXTENSION_DAY, FEEDERS, FIRST_DAY, simulate
from scripts.synthetic.exports import Record, cal060_record, conelec_record, write_adms, write_csv
from scripts.synthetic.network import network_tables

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


def write_sample(folder: Path) -> None:
    """Write the logs, the registers, the network model and the true rates into a folder."""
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
    tables |= {f"network/{name}": records for name, records in network_tables().items()}
    (folder / "network").mkdir(exist_ok=True)
    for name, records in tables.items():
        write_csv(folder / f"{name}.csv", records, ",", "utf-8-sig")


def _valid_from(day: datetime) -> str:
    return "" if day == FIRST_DAY else f"{day:%Y-%m-%d}"


def _write_logs(logs: Path) -> None:
    for month, group in groupby(simulate(), lambda row: f"{row.start:%Y-%m}"):
        rows = list(group)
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
