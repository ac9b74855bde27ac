"""A look through an xlsx or ods file before it is read.

The reader allocates the whole rectangle around a sheet's values, knows no number formats, and takes
a formula with no result for an empty cell. So this finds how far each sheet reaches, and the cells
that need more than the reader gives.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string, range_boundaries

from courses.importing.number_formats import Mask, mask_of
from courses.importing.sheets import Formatted, Merged, Unreadable

Attributes = dict[str, str]
Place = tuple[int, int]
"""Row and column, from 1."""
Special = Mask | Formatted | Unreadable

_QUANTITY = re.compile(r"0|[1-9]\d*(\D\d{3})*")
_LONGEST_CELL = 32_767


@dataclass
class Survey:
    """How far one sheet's values reach, and which of its cells the reader would get wrong."""

    name: str
    filled: int = 0
    rows: int = 0
    columns: int = 0
    special: dict[Place, Special] = field(default_factory=dict)
    repeated: list[tuple[range, range, Special]] = field(default_factory=list)
    """Special cells that fill rows and columns. A sheet that is too large never lists them."""
    merged: list[Merged] = field(default_factory=list)

    def count(self, row: int, column: int) -> None:
        """Take note of a cell that holds a value."""
        self.filled += 1
        if row > self.rows:
            self.rows = row
        if column > self.columns:
            self.columns = column

    def special_cells(self) -> Iterator[tuple[Place, Special]]:
        yield from self.special.items()
        for rows, columns, special in self.repeated:
            yield from ((place, special) for place in product(rows, columns))


def surveys_of(archive: ZipFile) -> Iterator[Survey]:
    """A survey of each sheet. A damaged file raises KeyError, ValueError or ExpatError."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def parse(path: str, handler: "_Handler") -> None:
        with archive.open(members[path.lower()]) as file:
            handler.parser.ParseFile(file)

    if "content.xml" in members and "xl/workbook.xml" not in members:
        document = _OdsDocument()
        parse("content.xml", document)
        yield from document.surveys
    else:
        yield from _xlsx_surveys(parse, has_styles="xl/styles.xml" in members)


class _Handler:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start
        self.parser.EntityDeclHandler = _refuse_entity

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError


def _refuse_entity(*declaration: object) -> None:
    raise ValueError("no spreadsheet declares XML entities")


class _Elements(_Handler):
    """The wanted elements of a small part, in order, with no prefixes on any name."""

    def __init__(self, *wanted: str) -> None:
        super().__init__()
        self.wanted = wanted
        self.found: list[tuple[str, Attributes]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if (name := tag.rpartition(":")[2]) in self.wanted:
            self.found.append((name, {k.rpartition(":")[2]: v for k, v in attributes.items()}))


def _xlsx_surveys(parse: Callable[[str, _Handler], None], has_styles: bool) -> Iterator[Survey]:
    sheets, links = _Elements("sheet"), _Elements("Relationship")
    styles = _Elements("numFmt", "cellXfs", "xf", "dxfs")
    parse("xl/workbook.xml", sheets)
    parse("xl/_rels/workbook.xml.rels", links)
    if has_styles:
        parse("xl/styles.xml", styles)
    masks, targets = _masks(styles.found), {link["Id"]: link["Target"] for _, link in links.found}
    for _, sheet in sheets.found:
        path = targets[sheet["id"]].lstrip("/").removeprefix("xl/")
        cells = _XlsxSheet(sheet["name"], masks)
        parse(posixpath.normpath(f"xl/{path}"), cells)
        yield cells.survey


def _masks(styles: list[tuple[str, Attributes]]) -> dict[str, Mask]:
    """By the number of a cell's style. Formats come first, and cells' styles after named ones."""
    formats: dict[str, str] = {}
    used: list[str] = []
    for tag, attributes in styles:
        if tag == "numFmt":
            formats[attributes["numFmtId"]] = attributes.get("formatCode", "")
        elif tag == "cellXfs":
            used = []
        elif tag == "xf":
            used.append(formats.get(attributes.get("numFmtId", ""), ""))
        else:
            break  # conditional styles, which number their formats anew
    return {str(n): mask for n, code in enumerate(used) if (mask := mask_of(code))}


class _XlsxSheet(_Handler):
    """A cell is <c r="B3" t="type" s="style">, which may hold a formula <f>, and then a value <v>
    or a text <is>. A row or a cell with no `r` follows the one before."""

    def __init__(self, name: str, masks: dict[str, Mask]) -> None:
        super().__init__()
        self.survey, self.masks = Survey(name), masks
        self.row = self.column = 0
        self.cell: Attributes | None = None
        self.has_formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        name = tag.rpartition(":")[2]
        if name == "c":
            self._start_cell(attributes)
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif name == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes.get("ref", ""))
            if left and top and right and bottom:
                self.survey.merged.append(Merged(range(top - 1, bottom), range(left - 1, right)))
        elif name == "extLst":  # its formulas belong to no cell
            self.cell = self.parser.CharacterDataHandler = None
        elif self.cell is not None and name == "f":
            self.has_formula = True
            self.survey.count(self.row, self.column)
            self.survey.special[self.row, self.column] = Unreadable()
        elif self.cell is not None and name in ("v", "is"):
            self._start_value(self.cell.get("t", "n"))

    def _start_cell(self, attributes: Attributes) -> None:
        if self.has_formula:
            self.has_formula, self.parser.CharacterDataHandler = False, None
        self.cell = attributes
        if reference := attributes.get("r"):
            letters = reference.rstrip("0123456789")
            self.row, self.column = (
                int(reference[len(letters) :]),
                column_index_from_string(letters),
            )
        else:
            self.column += 1

    def _start_value(self, kind: str) -> None:
        if not self.has_formula:
            self.survey.count(self.row, self.column)
        if kind == "e":
            self.survey.special[self.row, self.column] = Unreadable()
        elif self.has_formula and kind not in ("str", "inlineStr"):
            # Only text can be empty: any other result was saved only if there is something in it.
            self.parser.CharacterDataHandler = self._saw_result
        elif self.has_formula or self.masks:
            self._has_value()

    def _saw_result(self, text: str) -> None:
        if text.strip():
            self._has_value()

    def _has_value(self) -> None:
        self.survey.special.pop((self.row, self.column), None)
        if self.cell and (mask := self.masks.get(self.cell.get("s", ""))):
            self.survey.special[self.row, self.column] = mask


class _OdsDocument(_Handler):
    """Rows and cells say how often they are repeated, and a cell holds the text that it shows. A
    repeated cell counts as one that is filled: a few bytes can repeat it a billion times."""

    def __init__(self) -> None:
        super().__init__()
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text
        self.surveys: list[Survey] = []
        self.rows = self.columns = range(1, 1)
        self.cell: Attributes = {}
        self.shown = ""
        self.in_comment = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self.surveys.append(Survey(attributes.get("table:name", "")))
            self.rows = range(1, 1)
        elif tag == "table:table-row":
            self.rows = _following(self.rows, attributes.get("table:number-rows-repeated"))
            self.columns = range(1, 1)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = _following(self.columns, attributes.get("table:number-columns-repeated"))
            self.cell, self.shown = attributes, ""
            self._note_a_merge()
        elif tag == "office:annotation":
            self.in_comment = True
        elif tag == "text:s" and int(attributes.get("text:c", 1)) > _LONGEST_CELL:
            raise ValueError("more spaces than a cell can hold")

    def _note_a_merge(self) -> None:
        height = int(self.cell.get("table:number-rows-spanned", 1))
        width = int(self.cell.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            top, left = self.rows[0] - 1, self.columns[0] - 1
            merged = Merged(range(top, top + height), range(left, left + width))
            self.surveys[-1].merged.append(merged)

    def _text(self, text: str) -> None:
        if "office:value" in self.cell and not self.in_comment:
            self.shown += text.strip()

    def _end(self, tag: str) -> None:
        if tag == "office:annotation":
            self.in_comment = False
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if any(name.startswith(("office:", "table:formula")) for name in self.cell):
                self._count_cell()
            self.cell = {}

    def _count_cell(self) -> None:
        survey = self.surveys[-1]
        survey.count(self.rows[-1], self.columns[-1])
        if special := self._special():
            survey.repeated.append((self.rows, self.columns, special))

    def _special(self) -> Formatted | Unreadable | None:
        if self.cell.get("calcext:value-type") == "error":
            return Unreadable()
        number, digits = self.cell.get("office:value", ""), re.sub(r"\D", "", self.shown)
        is_a_code = self.cell.get("office:value-type") == "float" and not _QUANTITY.fullmatch(
            self.shown
        )
        if is_a_code and number.isdecimal() and digits.lstrip("0") == number:
            return Formatted(float(number), self.shown)
        return None


def _following(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + max(int(repeats or 1), 1))
