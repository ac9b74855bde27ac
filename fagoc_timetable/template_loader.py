"""Load templates without their indentation, which would make the largest pages twice as heavy."""

import re

from django.template import Origin
from django.template.loaders import filesystem

_INDENTATION = re.compile(r"^ +", re.MULTILINE)


class Loader(filesystem.Loader):
    """It keeps the line breaks, so words stay apart and errors name the right line."""

    def get_contents(self, origin: Origin) -> str:
        source = super().get_contents(origin)
        return _INDENTATION.sub("", source) if origin.name.endswith(".html") else source
