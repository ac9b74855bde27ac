"""Name a file of a kind that is not read, by its content, and say what to do instead."""

import io
import re
import zipfile

from django.utils.translation import gettext as _

_IMAGE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|....ftyp(hei|mif|avif)|BM....\0{4}",
    re.DOTALL,
)
_ARCHIVES = (b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENING = 8192


def advice_for_binary(content: bytes) -> str | None:
    """None for a file that may be a workbook or text."""
    if re.match(rb"\s*%PDF-", content[:1024]):
        return _(
            "This is a PDF, which is not read. Export the same report from your system as Excel "
            "or CSV. Or open the PDF in Word, and copy its table into a spreadsheet."
        )
    if _IMAGE.match(content):
        return _(
            "This is a picture, which is not read. Send the spreadsheet that it shows, or type "
            "its rows into the template."
        )
    if content.startswith(_ARCHIVES):
        return _archive()
    if content.startswith(b"{\\rtf"):
        return _document()
    if content.startswith(_OLD_OFFICE):
        return _advice_for_old_office(content)
    return _advice_for_zip(content) if content.startswith(_ZIP) else None


def advice_for_text(text: str) -> str | None:
    """None for a text that may be a CSV."""
    opening = text[:_OPENING].lstrip().lower()
    if opening.startswith("begin:vcalendar"):
        return _("This is a calendar file, which is not read. Send the timetable as a spreadsheet.")
    if re.match(r"\{|\[\s*[{\[]", opening):
        return _(
            "This is a JSON file. If it is a problem file, an administrator can send it with "
            "“Import a JSON file” on the Spreadsheets page, or with the command import_problem."
        )
    if re.match(r"<[?!a-z]|mime-version:", opening):
        return _advice_for_markup(opening)
    return _other() if "\0" in text else None


def _advice_for_markup(opening: str) -> str:
    if re.search(r"<fet[\s>]", opening):
        return _(
            "This is a FET file (.fet), which is not read. In FET, export the timetable as CSV "
            "(File, Export), and send the file whose name ends in “timetable.csv”."
        )
    if "<timetable" in opening:
        return _(
            "This is an XML file of aSc Timetables, which is not read. In aSc, export the "
            "timetable to Excel, and send that."
        )
    if re.search(r"<(!doctype html|html|table|meta|head|body|div|style)|mime-version:", opening):
        return _(
            "This is a web page (HTML), as some systems save under the name .xls. Open it in "
            "Excel or LibreOffice, and save it as xlsx."
        )
    return _("This is an XML file, which is not read. Open it in Excel, and save it as xlsx.")


def _advice_for_old_office(content: bytes) -> str | None:
    """Its parts are named in UTF-16. A workbook may have a document embedded in it."""

    def has_part(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in content

    if has_part("Workbook") or has_part("Book"):
        return None
    if has_part("EncryptedPackage"):
        return _("This file is protected by a password. Save a copy without one, and send that.")
    return _document() if has_part("WordDocument") or has_part("PowerPoint Document") else None


def _advice_for_zip(content: bytes) -> str | None:
    try:
        names = set(zipfile.ZipFile(io.BytesIO(content)).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None  # the reader of workbooks says that it is damaged
    folders = {name.replace("\\", "/").lstrip("/").partition("/")[0].lower() for name in names}
    if "xl/workbook.bin" in names:
        return _("This is a binary workbook (xlsb), which is not read. Save it in Excel as xlsx.")
    if folders & {"word", "ppt"} or re.search(rb"opendocument\.(text|presentation)", content[:200]):
        return _document()
    if "Index/Document.iwa" in names:
        return _(
            "This is a file of Apple's Numbers or Pages, which is not read. Export it to Excel."
        )
    return None if folders & {"xl", "content.xml", "[content_types].xml"} else _archive()


def _document() -> str:
    return _(
        "This is a document, such as Word's, and not a spreadsheet. Copy its table into Excel or "
        "LibreOffice Calc, and save that as xlsx."
    )


def _archive() -> str:
    return _(
        "This is a compressed archive, such as a zip. Unpack it, and send each file by itself."
    )


def _other() -> str:
    return _(
        "This is not an xlsx, xls, ods or CSV file. Open it in a spreadsheet program and save it "
        "as one."
    )
