"""Files as spreadsheet programs save them."""

import io
import zipfile

import xlwt
from odf import opendocument, table, text
from openpyxl import Workbook


def delimited(rows, separator=";", encoding="utf-8"):
    return "\r\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows).encode(encoding)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _cells(rows):
    """A cell that is a pair is a value and its number format."""
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            yield r, c, *(cell if isinstance(cell, tuple) else (cell, "General"))


def xlsx(rows):
    book = Workbook()
    for r, c, value, number_format in _cells(rows):
        book.active.cell(r + 1, c + 1, value).number_format = number_format
    return saved(book)


def grids(**sheets):
    """A workbook. Each sheet is its rows, and its merged ranges as in "B3:B4 C3:C4"."""
    book = Workbook()
    book.remove(book.active)
    for name, (rows, merged) in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged.split():
            sheet.merge_cells(cells)
    return saved(book)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Plan1")
    for r, c, value, number_format in _cells(rows):
        sheet.write(r, c, value, xlwt.easyxf(num_format_str=number_format))
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Plan1")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            line.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=value))
    book.spreadsheet.addElement(sheet)
    return saved(book)


def rewritten(content, member, old, new):
    """A zipped workbook with one change in its XML, for what no library writes."""
    source, buffer = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert old.encode() in source.read(member)
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(
                name, part.replace(old.encode(), new.encode()) if name == member else part
            )
    return buffer.getvalue()


def xlsx_and(rows, more):
    """`more` is the XML of further rows."""
    return rewritten(xlsx(rows), "xl/worksheets/sheet1.xml", "</sheetData>", f"{more}</sheetData>")


def ods_and(rows, more):
    return rewritten(ods(rows), "content.xml", "</table:table>", f"{more}</table:table>")
