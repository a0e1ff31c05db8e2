"""Saves sheets of rows in each format that the reader takes.

A sheet is a list of rows. A merge is (first row, first column, last row, last column), from 0.
"""

import csv
import io
import zipfile
from datetime import date, datetime, time, timedelta
from html import escape

import xlsxwriter
import xlwt

NUMBER_FORMATS = {
    datetime: "dd/mm/yyyy hh:mm:ss",
    date: "dd/mm/yyyy",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}
OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def to_csv(rows, delimiter=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue()


def to_xlsx(sheets, merges=(), has_macros=False):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        formats = {
            kind: workbook.add_format({"num_format": f}) for kind, f in NUMBER_FORMATS.items()
        }
        if has_macros:
            workbook.add_vba_project(io.BytesIO(b"no real macros"), is_stream=True)
        for title, rows in sheets.items():
            sheet = workbook.add_worksheet(title)
            for merge in merges:
                sheet.merge_range(*merge, "")
            for row, column, cell in _filled(rows):
                write = sheet.write_string if isinstance(cell, str) else sheet.write
                write(row, column, cell, formats.get(type(cell)))
    return content.getvalue()


def to_xlsm(sheets, merges=()):
    return to_xlsx(sheets, merges, has_macros=True)


def to_xls(sheets, merges=()):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    styles = {kind: xlwt.easyxf(num_format_str=f) for kind, f in NUMBER_FORMATS.items()}
    for title, rows in sheets.items():
        sheet = workbook.add_sheet(title, cell_overwrite_ok=True)
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for row, column, cell in _filled(rows):
            value = cell / timedelta(days=1) if isinstance(cell, timedelta) else cell
            sheet.write(row, column, value, styles.get(type(cell), xlwt.Style.default_style))
    workbook.save(content)
    return content.getvalue()


def to_ods(sheets, merges=()):
    def cell_xml(cell, span):
        if span is None:
            return "<table:covered-table-cell/>"
        spans = 'table:number-rows-spanned="{}" table:number-columns-spanned="{}"'.format(*span)
        match cell:
            case None | "":
                value = ""
            case str():
                value = 'office:value-type="string"'
            case date():
                value = f'office:value-type="date" office:date-value="{cell.isoformat()}"'
            case time():
                value = f'office:value-type="time" office:time-value="{cell:PT%HH%MM%SS}"'
            case timedelta():
                minutes, seconds = divmod(int(cell.total_seconds()), 60)
                period = f"PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S"
                value = f'office:value-type="time" office:time-value="{period}"'
            case _:
                value = f'office:value-type="float" office:value="{cell}"'
        text = f"<text:p>{escape(cell)}</text:p>" if isinstance(cell, str) and cell else ""
        return f"<table:table-cell {spans} {value}>{text}</table:table-cell>"

    tables = (
        f'<table:table table:name="{title}">'
        + _rows_xml(rows, merges, "table:table-row", cell_xml)
        + "</table:table>"
        for title, rows in sheets.items()
    )
    return ods_package("".join(tables))


def ods_package(tables_xml, manifest_xml=""):
    spaces = " ".join(f'xmlns:{name}="{OFFICE}:{name}:1.0"' for name in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables_xml}</office:spreadsheet></office:body>"
    return to_zip(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest_xml}</manifest:manifest>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def to_zip(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as package:
        for name, text in parts.items():
            package.writestr(name, text)
    return content.getvalue()


def to_html(sheets, merges=()):
    def cell_xml(cell, span):
        text = "&nbsp;" if cell is None else escape(str(cell))
        return "" if span is None else f"<td rowspan={span[0]} colspan={span[1]}><b>{text}</b></td>"

    [rows] = sheets.values()
    head = "<html><head><style>td {color: red}</style></head><body>"
    return f"{head}<table>{_rows_xml(rows, merges, 'tr', cell_xml)}</table></body></html>".encode()


def to_xml_2003(sheets, merges=()):
    def cell_xml(cell, span, column):
        if span is None or cell is None:
            return ""
        if isinstance(cell, time):
            cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
        if isinstance(cell, timedelta):
            cell = datetime(1899, 12, 31) + cell
        kind = {str: "String", datetime: "DateTime", date: "DateTime"}.get(type(cell), "Number")
        text = cell.isoformat() if kind == "DateTime" else escape(str(cell))
        at = f'ss:Index="{column + 1}" ss:MergeDown="{span[0] - 1}" ss:MergeAcross="{span[1] - 1}"'
        note = "<Comment><ss:Data>a comment</ss:Data></Comment>"
        return f'<Cell {at}><Data ss:Type="{kind}">{text}</Data>{note}</Cell>'

    worksheets = (
        f'<Worksheet ss:Name="{title}"><Table>'
        + _rows_xml(rows, merges, "Row", cell_xml, with_column=True)
        + "</Table></Worksheet>"
        for title, rows in sheets.items()
    )
    styles = '<Styles><Style ss:ID="a"><Font/></Style><Style ss:ID="b"/></Styles>'
    return f'<?xml version="1.0"?><Workbook>{styles}{"".join(worksheets)}</Workbook>'.encode()


WORKBOOK_WRITERS = [to_xlsx, to_xlsm, to_xls, to_ods, to_xml_2003]


def _filled(rows):
    for row, cells in enumerate(rows):
        yield from ((row, at, cell) for at, cell in enumerate(cells) if cell not in (None, ""))


def _rows_xml(rows, merges, tag, cell_xml, with_column=False):
    """`cell_xml` gets each cell with its (rows, columns), or None where a merge covers it."""
    spans = {}
    for top, left, bottom, right in merges:
        spans |= {(r, c): None for r in range(top, bottom + 1) for c in range(left, right + 1)}
        spans[top, left] = bottom - top + 1, right - left + 1
    return "".join(
        f"<{tag}>"
        + "".join(
            cell_xml(cell, spans.get((row, at), (1, 1)), *([at] if with_column else []))
            for at, cell in enumerate(cells or [None])
        )
        + f"</{tag}>"
        for row, cells in enumerate(rows)
    )
