from pathlib import Path

import polib

import courses

CATALOGUE = Path(courses.__file__).parent / "locale/pt_BR/LC_MESSAGES/django"


def test_every_message_is_translated_and_compiled():
    source, compiled = polib.pofile(f"{CATALOGUE}.po"), polib.mofile(f"{CATALOGUE}.mo")
    assert source.percent_translated() == 100
    assert {e.msgid: e.msgstr for e in source} == {e.msgid: e.msgstr for e in compiled}
