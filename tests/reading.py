"""Reads a log without validating or storing it, which is far quicker."""

import inspect
import tomllib
from dataclasses import dataclass

import pandas as pd

from outagestats.ingest.logs.sheet import read_log
from outagestats.settings import LayoutEntry, Settings

PLAIN = "feeder,started_at,ended_at,kva_out\n"


@dataclass
class Read:
    sheets: list
    other_sheets: list

    @property
    def rows(self):
        return pd.concat(sheet.rows for sheet in self.sheets)

    def column(self, name):
        return [None if pd.isna(cell) else cell for cell in self.rows[name]]

    @property
    def events(self):
        """Feeder, start, minutes and kVA."""
        starts = [start and f"{start:%Y-%m-%d %H:%M}" for start in self.column("started_at")]
        minutes = [seconds and seconds / 60 for seconds in self.column("duration_s")]
        columns = self.column("feeder_text"), starts, minutes, self.column("kva_out")
        return list(zip(*columns, strict=True))

    @property
    def skipped(self):
        return self.sheets[0].table.skipped.to_dict()

    @property
    def decisions(self):
        made = (decision for sheet in self.sheets for decision in sheet.decisions)
        return {(d.field, d.subject): (d.choice, str(d.grounds)) for d in made}


class Reader:
    def __init__(self, folder):
        self.path = folder / "log"

    def __call__(self, content, entries=(), **keys):
        """Bytes or indented text, with the keys of a `[[layouts]]` entry."""
        is_text = isinstance(content, str)
        self.path.write_bytes((inspect.cleandoc(content) + "\n").encode() if is_text else content)
        return Read(*read_log(self.path, "log.csv", [LayoutEntry(files="*", **keys), *entries]))


def pasted(refusal):
    """The settings that a refusal offers, as if pasted into outagestats.toml."""
    lines = [line for line in refusal.remedy.split("\n") if line.startswith("  ")]
    return Settings.model_validate(tomllib.loads("\n".join(lines))).layouts
