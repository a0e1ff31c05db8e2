"""Reads the reports with other libraries than those that wrote them."""

import re

import openpyxl
import pypdf
from pytest import approx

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


def sheets(path):
    book = openpyxl.load_workbook(path)
    return {sheet.title: sheet for sheet in book}
