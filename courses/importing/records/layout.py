"""Where a sheet's header is, and which rows under it are records and not headings or totals."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

from django.utils.translation import gettext as _

from courses.importing.changes import Changes, Fault
from courses.importing.records.headers import read_header
from courses.importing.records.headings import Facts, facts_in
from courses.importing.records.known import Known
from courses.importing.sheets import LongText, Sheet, column_title
from courses.importing.values import tidy, words

MOST_COLUMNS = 200
TITLE_ROWS = 20
_SAMPLE = 150
_ADDED_UP = ("weekly", "credits", "hours", "theory", "practice", "distance", "seats")
_TOTAL = re.compile(r"\b(sub ?)?tota(l|is)\b|^soma\b")
_ONLY_A_TOTAL = re.compile(
    r"((carga horaria|ch|creditos) )?((sub ?)?tota(l|is)|soma)( (geral|d[aeo]s? .*|\d.*))?"
    r"|(carga horaria|ch|creditos|horas|aulas)( total| semanal)? (d[ao]|n[ao]|por) .*"
)
_BEGINS_LIKE_A_TOTAL = re.compile(r"(?i)\s*(sub|tota|soma|carga|ch |cr[eé]ditos|horas|aulas)").match
_AMOUNT = re.compile(r"[\d ]*(h|h a|hs|horas|aulas|cr|creditos)?")
_FOOTER = re.compile(
    r"(pagina|pag|page|folha) \d|(emitido|gerado|impresso|atualizado|exportado) (em|por|pel)"
    r"|(fonte|obs|observacao|observacoes|legenda|nota|emissao|assinatura|usuario)\b"
    r"|data de emissao|\d+ (registro|linha|aluno|disciplina|professor|row)"
)


@dataclass
class Layout:
    sheet: Sheet
    header: int
    """Index of the last row of the header, or with none, of the row before the first record."""
    labels: list[str]
    top: int
    """Index of the first row of the header. The titles are above it."""

    @property
    def titles(self) -> list[list[Any]]:
        return [row[:MOST_COLUMNS] for row in self.sheet.rows[: self.top] if any(row)]

    def sample(self) -> list[list[Any]]:
        """The first rows and some from all over, since files are sorted."""
        rows, first = self.sheet.rows, self.header + 1
        step = max((len(rows) - first) // _SAMPLE, 1)
        picked = rows[first : first + _SAMPLE] + rows[first + _SAMPLE :: step]
        return [row for row in picked if any(row) and row not in rows[self.top : first]]


def _texts(row: list[Any]) -> list[str]:
    return [tidy(cell) for cell in row[:MOST_COLUMNS]]


def side_by_side(layout: Layout) -> list[Sheet]:
    """Where one header is repeated across the sheet, as for two periods on a page: the sheet once
    for each table, with the other tables' cells emptied. A title over only one holds for all."""
    sheet, labels = layout.sheet, layout.labels
    filled = [n for n, label in enumerate(labels) if label]
    starts = [n for n in filled if labels[n] == labels[filled[0]]]
    spans = list(pairwise([*starts, len(labels)]))
    headers = {tuple(filter(None, labels[start:end])) for start, end in spans}
    if len(spans) < 2 or len(headers) > 1 or len(headers.pop()) < 2:
        return [sheet]

    def part(start: int, end: int) -> Sheet:
        rows = [[""] * start + row[start:end] for row in sheet.rows]
        for n in range(layout.top):
            rows[n] = rows[n] if any(rows[n]) else sheet.rows[n]
        return sheet._replace(rows=rows)

    return [part(start, end) for start, end in spans]


def _with_weekdays(labels: list[str]) -> list[str]:
    """The run "S T Q Q S" tells the days, although no one letter does."""
    initials = "".join(label.upper() if len(label) == 1 else " " for label in labels)
    if not (run := re.search("STQQSS?", initials)):
        return labels
    days = ["Seg", "Ter", "Qua", "Qui", "Sex", "Sáb"][: len(run[0])]
    return [*labels[: run.start()], *days, *labels[run.end() :]]


def _merit(labels: list[str]) -> int:
    """How much a row reads like a header: its roles, and its days and times where it has a role."""
    headers = [
        read_header(label)
        for label in labels
        if (label and ":" not in label[:-1]) or label[:1].isdigit() or "[" in label
    ]
    roles = {header.role for header in headers if header.role and header.is_sure} - {"times"}
    return 2 * len(roles) + min(sum(header.role is not None for header in headers), 3)


def find_layout(sheet: Sheet, known: Known) -> Layout:
    rows = [_with_weekdays(_texts(row)) for row in sheet.rows[: TITLE_ROWS + 1]]
    widths = [sum(map(bool, row)) for row in rows]
    wide = [n for n, width in enumerate(widths[:TITLE_ROWS]) if width >= min(2, max(widths))]
    top = max(wide or [0], key=lambda n: _merit(rows[n]))
    if _merit(rows[top]) < 3 or widths[top] * 3 < max(widths):
        top = widths.index(max(widths))
        if _is_a_record(rows[top], known):
            return Layout(sheet, top - 1, [""] * len(rows[top]), top)
    for upper in (top, top - 1):
        if 0 <= upper < len(rows) - 1 and (joined := _joined(rows[upper], rows[upper + 1])):
            return Layout(sheet, upper + 1, joined, upper)
    return Layout(sheet, top, rows[top], top)


def _is_a_record(row: list[str], known: Known) -> bool:
    """Whether the row that would be the header is a person's, in a file that has no header."""
    return any("@" in cell or (len(cell) > 2 and known.students.coded(cell)) for cell in row)


def _joined(upper: list[str], lower: list[str]) -> list[str] | None:
    """A header of two rows, as "Carga horária" over "Teórica" and "Prática", if these are one."""
    width = max(len(upper), len(lower))
    pairs = list(
        zip(upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower)), strict=True)
    )
    stands_alone = any(above and not below and read_header(above).role for above, below in pairs)
    spreads = any(below and not above for above, below in pairs)
    is_a_header = all(
        read_header(below).role or (below.isalpha() and len(below) == 1) for below in lower if below
    )
    spans_days = all(read_header(b).times for a, b in pairs if a) and sum(map(bool, upper)) < sum(
        map(bool, lower)
    )
    days_over_times = spans_days or all(
        read_header(a).times and read_header(b).times for a, b in pairs if a
    )
    if not (spreads and is_a_header and any(upper) and (stands_alone or days_over_times)):
        return None
    labels, spanning = [], ""
    for above, below in pairs:
        spanning = above or (spanning if below else "")
        labels.append(f"{spanning} {below}".strip())
    return labels


@dataclass
class Body:
    """A sheet's records, all as wide as its header."""

    numbers: list[int] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    headings: list[tuple[int, Facts]] = field(default_factory=list)
    """What each heading says, with the place in `rows` from which it holds."""


class BodyReader:
    """`keys` are the columns that say which record a row is, and `used` all that are read."""

    def __init__(
        self, plan: Changes, known: Known, layout: Layout, keys: list[int], used: list[int]
    ) -> None:
        self.plan, self.known, self.layout, self.keys, self.used = plan, known, layout, keys, used
        self.repeated = {
            tuple(filter(None, _texts(row))) for row in layout.sheet.rows[: layout.header + 1]
        }
        self.headings = {tuple(filter(None, _texts(row))) for row in layout.titles}
        self.across = {m.rows.start for m in layout.sheet.merged if len(m.columns) > 2}
        self.skipped: list[str] = []

    def read(self) -> Body:
        body, layout, keys = Body(), self.layout, self.keys
        header = layout.sheet.rows[layout.header] if any(layout.labels) else []
        width = max(len(header), len(layout.labels))
        first_key = keys[0] if keys else self.used[0]
        for number, row in self._rows():
            if len(row) != width:
                if layout.sheet.is_text and any(map(str.strip, row[width:])):
                    self._report_extra_cells(number)
                    continue
                row = row + [""] * (width - len(row))
            key = str(row[first_key])
            is_plain = (
                len(row) - row.count("") > 2
                and key.strip()
                and ":" not in key
                and all(map(row.__getitem__, keys))
                and not _BEGINS_LIKE_A_TOTAL(key)
                and row != header
            )
            if is_plain or self._is_a_record(number, row, body):
                if LongText in map(type, row) and self._reports_long_cells(number, row):
                    continue
                body.numbers.append(number)
                body.rows.append(row)
        if self.skipped:
            text = _("Totals and footers were skipped, such as “%(text)s”.")
            self.plan.note(text % {"text": self.skipped[0][:60]})
        return body

    def _rows(self) -> Iterator[tuple[int, list[Any]]]:
        """With their numbers. A cell that is merged down is repeated in each of its rows."""
        sheet, first = self.layout.sheet, self.layout.header + 1
        rows = list(sheet.rows) if sheet.merged else sheet.rows
        for merged in sheet.merged:
            top, column = merged.rows.start, merged.columns.start
            if not first <= top < len(rows) or column >= len(rows[top]):
                continue
            for n in merged.rows[1 : len(rows) - top]:
                if any(sheet.rows[n]) and column < len(rows[n]):
                    rows[n] = [*rows[n][:column], rows[top][column], *rows[n][column + 1 :]]
        return enumerate(islice(rows, first, None), first + 1)

    def _reports_long_cells(self, number: int, row: list[Any]) -> bool:
        """Report the cells that are too long to be read, and say whether the row has any."""
        places = [n for n in self.used if isinstance(row[n], LongText)]
        for n in places:
            title = column_title(n, self.layout.labels[n])
            self.plan.report(Fault(self.layout.sheet.name, number, title, row[n].cause))
        return bool(places)

    def _report_extra_cells(self, number: int) -> None:
        cause = _(
            "It has more cells than the header. A separator inside a value needs quotation marks."
        )
        self.plan.report(Fault(self.layout.sheet.name, number, "", cause))

    def _is_a_record(self, number: int, row: list[Any], body: Body) -> bool:
        """Of a row that may be something else. A heading is added to the body."""
        texts = _texts(row)
        filled = tuple(filter(None, texts))
        if not filled or (filled in self.repeated and filled not in self.headings):
            return False
        has_keys = bool(self.keys) and all(texts[n] for n in self.keys)
        is_labelled = ":" in filled[0] and not filled[0][0].isdigit()
        if has_keys and len(filled) > 1 and not is_labelled and not _BEGINS_LIKE_A_TOTAL(filled[0]):
            return True
        if self._is_a_total(texts, has_keys) or self._is_a_footer(filled):
            self.skipped.append(" ".join(filled))
            return False
        is_across = number - 1 in self.across
        if len(filled) == 1 or is_labelled:
            facts = facts_in(row[:MOST_COLUMNS], self.known)
            if facts and (is_across or is_labelled or not self._may_be_a_name(filled[0], facts)):
                body.headings.append((len(body.rows), facts))
                return False
            if filled in self.headings or is_across or self._is_a_last_remark(number, filled):
                self.skipped.append(filled[0])
                return False
        return any(texts[n] for n in self.used)

    def _may_be_a_name(self, text: str, facts: Facts) -> bool:
        """A discipline "Gestão de Turismo" whose other cells are empty is no heading."""
        is_a_course = self.known.courses.find(text) or words(text).startswith("curso")
        return facts.keys() == {"course"} and not is_a_course

    def _is_a_total(self, texts: list[str], has_keys: bool) -> bool:
        """A discipline may be called "Qualidade Total", but then it has a code or a period."""
        said = [
            words(texts[n]) for n in range(len(texts)) if not _AMOUNT.fullmatch(words(texts[n]))
        ]
        if not said and self.keys and not any(texts[n] for n in self.keys):
            roles = {
                read_header(label).role
                for label, text in zip(self.layout.labels, texts, strict=False)
                if text
            }
            return roles <= set(_ADDED_UP)
        in_keys = [words(texts[n]) for n in self.keys if texts[n]]
        if any(map(_ONLY_A_TOTAL.fullmatch, said)):
            return all(_TOTAL.search(key) or not has_keys for key in in_keys) or len(said) == 1
        return (
            len(said) == 1
            and bool(_TOTAL.search(said[0]))
            and sum(map(bool, texts)) <= 2
            and not has_keys
        )

    def _is_a_footer(self, filled: tuple[str, ...]) -> bool:
        is_marked = filled[0].startswith(("*", "(*", "__", "--", "=="))
        return len(filled) <= 3 and (
            (is_marked and len(filled) == 1) or any(_FOOTER.match(words(text)) for text in filled)
        )

    def _is_a_last_remark(self, number: int, filled: tuple[str, ...]) -> bool:
        """A few words by themselves, under an empty row near the end, as a signature is."""
        rows = self.layout.sheet.rows
        tail = rows[max(number - 4, 0) : number - 1]
        is_apart = any(not any(row) for row in tail) and len(rows) - number < 6
        is_last = all(sum(cell != "" for cell in row) <= 2 for row in rows[number : number + 6])
        return is_apart and is_last and len(self.used) > 2 and len(filled[0].split()) > 2
