"""Writes a month of synthetic rows in each of the three Ecuadorian layouts."""

import csv
from datetime import datetime
from itertools import groupby
from pathlib import Path

import xlsxwriter

from scripts.synthetic.distributor import FEEDERS, Row

Record = dict[str, object]

# None of the real layouts counts customers. The column is added so that the demo has a SAIFI.
_CUSTOMERS = "Clientes Afectados"
# So are these, wherever a layout lacks them.
_ASSET, _DEVICE, _CONSUMERS = "Activo", "Dispositivo", "Códigos de consumidores"
_ADMS_FLAGS = {
    "unplanned": "No Programadas",
    "planned": "Programadas",
    "other_distributor": "Otra distribuidora",
    "transmitter": "Transmisor",
    "other_external": "Otras",
}
_INSTALLATIONS = {
    "MT": "Red de Media Tensión",
    "BT": "Red de baja Tensión",
    "TD": "Transformador de distribución",
    "ST": "Línea de Subtransmisión",
}
# In words, as a fault code's ending, and as a cause code's beginning.
_ORIGINS = {
    "unplanned": ("Interna No Programada", "IN", "02"),
    "planned": ("Interna Programada", "IP", "03"),
    "transmitter": ("Externa", "E", "01"),
}


def conelec_record(row: Row) -> Record:
    """Return a row in the CONELEC layout."""
    origin, origin_code, cause_code = _ORIGINS[row.kind.origin]
    extent = "G" if row.kva_out == row.installed_kva else "R" if row.kva_out > 75 else "P"
    return {
        "Zona": 1,
        "Mes": row.start.month,
        "Alimentador": row.feeder.code,
        "kVA instalados": row.installed_kva,
        "Nro. Int.": row.incident,
        "Fecha de desconexión": f"{row.start:%d/%m/%Y %H:%M:%S}",
        "Fecha de conexión": f"{row.end:%d/%m/%Y %H:%M:%S}",
        "KVA desconectados": _spanish(row.kva_out),
        "Falla origen": f"{row.kind.subsystem[0]}-{extent}-{origin_code}",
        "Subsistema": row.kind.subsystem,
        "Tiempo en horas": _spanish(row.hours, ".2f"),
        "Código de Causa": f"{cause_code}0000",
        "Descripción de la Causa": f"{row.cause}\\{row.detail}",
        "Origen": origin,
        "Causa": row.cause,
        _CUSTOMERS: row.customers_out,
        "Transformador": row.asset if row.kind.subsystem == "TD" else 0,
        "Nodo": row.device,
        _CONSUMERS: row.consumers,
    }


def cal060_record(row: Row) -> Record:
    """Return a row in the layout of the form CAL-060."""
    is_external = row.kind.origin == "transmitter"
    return {
        "Código de Interrupción": f"SIN.{row.start:%Y.%m}.{row.incident:04d}",
        "Instalación / Equipo donde se presentó la falla": _INSTALLATIONS[row.kind.subsystem],
        "Subestación": row.feeder.substation,
        "Alimentador primario": row.feeder.code,
        "Tipo de Alimentador primario": "U (Urbano)" if row.feeder.is_urban else "R (Rural)",
        "Origen de Interrupción": "TRANSMISOR"
        if is_external
        else _ORIGINS[row.kind.origin][0].upper(),
        "Causa de Interrupción": row.cause.upper(),
        "Catálogo de Interrupciones": row.detail,
        "Potencia Nominal Instalada del Alimentador (kVA)": row.installed_kva,
        "Potencia Nominal Fuera de Servicio (kVA)": _spanish(row.kva_out),
        "Potencia Nominal Fuera de Servicio (MW)": _spanish(row.kva_out * 0.95 / 1000),
        "Fecha Inicio de Interrupción (dd:mm:ay)": f"{row.start:%Y-%m-%d}",
        "Hora Inicio de Interrupción (hh:mm)": f"{row.start.hour}:{row.start:%M:%S}",
        "Fecha Fin de Interrupción (dd:mm:ay)": f"{row.end:%Y-%m-%d}",
        "Hora Fin de Interrupción (hh:mm)": f"{row.end.hour}:{row.end:%M:%S}",
        "Duración de Interrupción (Horas)": _spanish(row.hours, ".6f"),
        "FMIk": _spanish(row.fmik, ".6f"),
        "TTIk": _spanish(row.fmik * row.hours, ".6f"),
        _CUSTOMERS: row.customers_out,
        "Protección que Operó": row.device or "Ninguna",
        "Cantón": f"Cantón sintético {row.feeder.code[:2]}",
        _ASSET: row.asset,
        _CONSUMERS: row.consumers,
    }


def write_csv(path: Path, records: list[Record], delimiter: str, encoding: str) -> None:
    """Write records as a CSV file, with the keys of the first as its headings."""
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(records[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(records)


def write_adms(path: Path, rows: list[Row]) -> None:
    """Write an ADMS workbook: titles, group headings, names once per block, and totals."""
    records: list[Record] = []
    by_feeder = sorted(rows, key=lambda row: row.feeder.code)
    for feeder, group in groupby(by_feeder, lambda row: row.feeder):
        own = list(group)
        block = [_adms_record(row) for row in own]
        block[0] |= {"Subestación": feeder.substation, "Alimentador": feeder.code}
        records += [
            *block,
            {"ID Incidente": "Total Alimentador", **_totals(own, own[0].installed_kva)},
        ]
    records[0]["Subregión"] = "SINTÉTICA"
    network_kva = sum(feeder.kva(rows[0].start) for feeder in FEEDERS)
    records += [{}, {"Subestación": "Total Subregión", **_totals(rows, network_kva)}]

    headings = list(records[0])
    with xlsxwriter.Workbook(path) as workbook:
        # A fixed date, so that the same seed gives the same file.
        workbook.set_properties({"created": datetime(2024, 1, 1)})
        sheet = workbook.add_worksheet("FMIK_TTIK")
        sheet.write(1, 0, f"Índices de Calidad {rows[0].start:%Y-%m} (datos sintéticos)")
        sheet.write(3, headings.index("FMIK"), "INDICADORES TOTALES")
        sheet.write(3, headings.index("No Programadas"), "NÚMERO DE INTERRUPCIONES")
        sheet.write_row(4, 0, headings)
        sheet.set_column(0, len(headings), 20)
        for number, record in enumerate(records, start=5):
            sheet.write_row(number, 0, [record.get(heading) for heading in headings])


def _adms_record(row: Row) -> Record:
    return {
        **dict.fromkeys(("Subregión", "Subestación", "Alimentador")),
        "ID Incidente": f"INC {row.incident}",
        "Fecha Desconexión": f"{row.start:%d/%m/%Y %H:%M:%S}",
        "Fecha Conexión": f"{row.end:%d/%m/%Y %H:%M:%S}",
        "Tiempo en Horas": row.hours,
        "Causa": row.cause,
        "Descripción de la Causa": row.detail,
        **_totals([row], row.installed_kva),
        **{heading: int(origin == row.kind.origin) for origin, heading in _ADMS_FLAGS.items()},
        "Fuerza Mayor": 0,
        _CUSTOMERS: row.customers_out,
        _ASSET: row.asset,
        _DEVICE: row.device,
        _CONSUMERS: row.consumers,
    }


def _totals(rows: list[Row], installed_kva: float) -> Record:
    sustained = [row for row in rows if row.fmik]
    return {
        "KVA Instalados": installed_kva,
        "KVA Interrumpidos": sum(row.kva_out for row in rows),
        "FMIK": sum(row.kva_out for row in sustained) / installed_kva,
        "TTIK (horas*kva)": sum(row.kva_out * row.hours for row in sustained) / installed_kva,
    }


def _spanish(number: float, spec: str = "g") -> str:
    return format(number, spec).replace(".", ",")
