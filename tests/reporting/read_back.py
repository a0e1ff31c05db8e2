"""Reads the reports with other libraries than those that wrote them."""

import re

import openpyxl
import pypdf
from pytest import approx

from outagestats.warehouse import catalogue

NUMBER = re.compile(r"(?<![\w.,])\d{1,3}(?:\.\d{3})*(?:,\d+)?(?![\w.,])")
VERDICTS = {"breach": "✗ incumple", "pass": "✓ cumple", "open": "○ en curso"}


def figures(text):
    """The Spanish numbers in the text, each equal to whatever rounds to it."""
    return [
        approx(
            float(found.replace(".", "").replace(",", ".")),
            abs=0.50001 * 10 ** -len(found.partition(",")[2]),
        )
        for found in NUMBER.findall(text if isinstance(text, str) else " ".join(text))
    ]


def pdf_pages(path):
    """Each page's lines, with single spaces."""
    texts = (page.extract_text(extraction_mode="layout") for page in pypdf.PdfReader(path).pages)
    return [
        [" ".join(line.split()) for line in text.splitlines() if line.strip()] for text in texts
    ]


def pdf_text(path):
    return " ".join(" ".join(p.extract_text() for p in pypdf.PdfReader(path).pages).split())


def page_texts(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def body_and_annexes(pages):
    """The text before the page on which the first annex begins, and the rest."""
    at = next(at for at, page in enumerate(pages) if re.search(r"(Annex|Anexo) A\. Corre", page))
    return " ".join(pages[:at]), " ".join(pages[at:])


def names_of_ours(text):
    """Whatever looks like a file, a table, a column, a setting, a command or a hash."""
    schemas = "|".join({name.partition(".")[0] for name in catalogue.tables()})
    patterns = [
        rf"\b(?:{schemas})\.\w+",
        r"\S*\.(?:csv|toml|xlsx?|duckdb|parquet|txt)\b",
        r"\b[a-z]+(?:_[a-z]+)+\b",
        r"\[\w+\]|`|logs/|--\w+|outagestats|SHA-256|\b[0-9a-f]{12,}\b",
        r"\b(?:row|fila) \d+",
    ]
    return re.findall("|".join(patterns), text)


def sheets(path):
    book = openpyxl.load_workbook(path)
    return {sheet.title: sheet for sheet in book}
