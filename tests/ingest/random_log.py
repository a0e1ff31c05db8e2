"""One random synthetic log, written in a random combination of the forms that people use."""

import csv
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from tests import writers

FEEDERS = ["0321", "Baños Norte", "Agoyán; línea 2", 'Vía "A", km 3', "S-14"]
MONTHS = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
HEADINGS = {
    "feeder": ["feeder", "Alimentador", "Cód. Alimentador"],
    "started_at": ["started_at", "Inicio", "Fecha y hora de inicio"],
    "ended_at": ["ended_at", "Fin", "Fecha/Hora Fin"],
    "start_date": ["Start date", "Fecha de inicio", "Fecha"],
    "start_time": ["Start time", "Hora inicio (hh:mm)"],
    "end_date": ["End date", "Fecha final"],
    "end_time": ["End time", "Hora de fin"],
    "duration_min": ["duration_min", "Duración (min)"],
    "duration": ["Duración", "Duration"],
    "kva_out": ["kva_out", "kVA fuera de servicio", "Potencia afectada (kVA)"],
    "customers_out": ["customers_out", "N° de clientes afectados"],
    "crew": ["Cuadrilla"],
}
GROUPS = {
    "start_date": ("Inicio", "Fecha"),
    "start_time": ("Inicio", "Hora"),
    "end_date": ("Fin", "Fecha"),
    "end_time": ("Fin", "Hora"),
    "kva_out": ("kVA", "Interrumpidos"),
    "customers_out": ("Clientes", "Afectados"),
}
TIME_COLUMNS = [
    ["started_at", "ended_at"],
    ["started_at", "ended_at", "duration_min"],
    ["started_at", "duration_min"],
    ["start_date", "start_time", "duration"],
    ["start_date", "start_time", "end_date", "end_time"],
    ["start_date", "start_time", "end_time", "duration_min"],
]
DAYS = {
    "dmy": [
        "{0:%d/%m/%Y}",
        "{0.day}/{0.month}/{0:%y}",
        "{0:%d.%m.%Y}",
        "{0:%Y-%m-%d}",
        "{0.day} de {1} de {0.year}",
        "{0:%d}-{1:.3}-{0:%y}",
    ],
    "mdy": ["{0.month}/{0.day}/{0.year}", "{0:%m-%d-%y}", "{0:%b %d, %Y}", "{0:%Y/%m/%d}"],
}
CLOCKS = ["{0:%H:%M}", "{0.hour}:{0:%M:%S}", "{0:%I:%M %p}", "{0:%I:%M} {1}. m.", "{0:%Hh%M}"]
DURATIONS = ["{0}:{1:02}:00", "{0}:{1:02}", "{0} h {1} min", "{0}h{1:02}"]


@dataclass(frozen=True)
class Event:
    feeder: str
    started_at: datetime
    minutes: int
    kva: Decimal
    customers: int


@dataclass(frozen=True)
class Written:
    """The file, and the settings that say truthfully how it was written."""

    content: bytes
    truth: dict


def random_events(random):
    first = datetime(2021, 1, 1) + timedelta(days=random.randrange(1000))
    days = random.choice([1, 10, 40])
    return [
        Event(
            random.choice(FEEDERS),
            first + timedelta(minutes=random.randrange(days * 1440)),
            random.choice([3, random.randint(1, 300), random.randint(1, 3000)]),
            Decimal(random.randint(1, 10**5)) / random.choice([1, 10, 1000]),
            random.randint(0, 30_000),
        )
        for _ in range(random.randint(1, 8))
    ]


def write_randomly(events, random):
    writer = random.choice([None] * 8 + [writers.to_html, *writers.WORKBOOK_WRITERS])
    truth = {"date_order": random.choice(list(DAYS)), "decimal_mark": random.choice(".,")}
    is_typed = writer in writers.WORKBOOK_WRITERS and random.random() < 0.6
    speller = _Speller(random, truth, is_typed)
    columns = ["feeder", *random.choice(TIME_COLUMNS), "kva_out", "customers_out", "crew"]
    is_grouped = random.random() < 0.3
    if not is_grouped:
        random.shuffle(columns)
    headings = _headings(columns, is_grouped, random)
    body = [[speller.cell(event, column) for column in columns] for event in events]

    def tables(rows):
        return _decorate(headings, rows, columns, random)

    if writer is None:
        return Written(_as_text(tables(body), random), truth)
    if writer is writers.to_html or len(body) < 2 or random.random() < 0.5:
        return Written(writer({"Hoja1": tables(body)}), truth)
    summary = [["Alimentador", "FMIK"], ["Red", 0.2]]
    sheets = {"Resumen": summary, "Uno": tables(body[:1]), "Dos": tables(body[1:])}
    return Written(writer(sheets), truth)


class _Speller:
    def __init__(self, random, truth, is_typed):
        self.random, self.is_typed = random, is_typed
        self.day = random.choice(DAYS[truth["date_order"]])
        self.clock = random.choice(CLOCKS)
        self.duration = random.choice(DURATIONS)
        self.decimal = truth["decimal_mark"]
        self.thousands = random.choice(["", "\u00a0", "," if self.decimal == "." else "."])
        self.unit = random.choice(["", "", " kVA"])

    def cell(self, event, column):
        is_end = column.startswith("end")
        moment = event.started_at + timedelta(minutes=event.minutes * is_end)
        day = self.day.format(moment, MONTHS.split()[moment.month - 1])
        clock = self.clock.format(moment, "ap"[moment.hour // 12])
        typed, text = {
            "feeder": (event.feeder, event.feeder),
            "at": (moment, f"{day} {clock}"),
            "date": (moment.date(), day),
            "time": (moment.time(), clock),
            "min": (event.minutes, self.number(event.minutes)),
            "duration": (
                timedelta(minutes=event.minutes),
                self.duration.format(*divmod(event.minutes, 60)),
            ),
            "kva": (float(event.kva), self.number(event.kva) + self.unit),
            "customers": (event.customers, self.number(event.customers)),
            "crew": ("Total, norte", "Total, norte"),
        }[column.split("_")[0 if column.endswith("_out") else -1]]
        if self.is_typed and self.random.random() < 0.9:
            return typed
        return self.random.choice(["{}", "{}", "{}", " {} "]).format(text)

    def number(self, number):
        return f"{number:,}".translate({ord(","): self.thousands, ord("."): self.decimal})


def _headings(columns, is_grouped, random):
    recase = random.choice([str, str.upper, str.lower, lambda text: text.replace(" ", "  ") + " "])
    own = [recase(random.choice(HEADINGS[column])) for column in columns]
    if not is_grouped:
        return [own]
    pairs = [GROUPS.get(column, (text, "")) for column, text in zip(columns, own, strict=True)]
    groups = [group for group, _ in pairs]
    merged = [group * (group != left) for left, group in zip(["", *groups], groups, strict=False)]
    return [merged, [heading for _, heading in pairs]]


def _decorate(headings, body, columns, random):
    def maybe(*rows):
        return list(rows) if random.random() < 0.3 else []

    titles = maybe(["Empresa Eléctrica, Dirección de Operación, Calidad"], ["Período:", "2021"], [])
    rows = [*titles, *headings]
    for row in body:
        rows += [row, *maybe([]), *(maybe([], *titles, *headings) if random.random() < 0.3 else [])]
    total = ["Total" if name == "feeder" else "99" * (name == "kva_out") for name in columns]
    rows += maybe(total) + maybe(
        [], ["Fuente: centro de control"], ["Elaborado por", "", "Turno B"]
    )
    if random.random() < 0.3:
        at = random.randint(0, 1)
        rows = [[*row[:at], "", *row[at:]] if row else row for row in rows]
    width = max(map(len, rows)) * random.randint(0, 1)
    return [[*row, *[""] * (width - len(row))] for row in rows]


def _as_text(rows, random):
    delimiter, line_end = random.choice(",;\t|"), random.choice(["\n", "\r\n", "\r"])
    text = writers.to_csv(
        rows, delimiter, line_end, random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    )
    text = random.choice(["", "", f"sep={delimiter}{line_end}"]) + text
    text = text.removesuffix(random.choice([line_end, ""]))
    return text.encode(random.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"]))
