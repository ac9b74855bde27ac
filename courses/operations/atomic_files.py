"""Write a file whole or not at all."""

import errno
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from solver.text import unwritable

_DISK_TROUBLE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS)


@contextmanager
def replacing(path: Path, mode: int = 0o666) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` when the block ends without an error.

    A place that cannot be written is refused on entry, before any work is done for it. If the disk
    fills up later, the file that was there stays.
    """
    special = path.exists() and not path.is_file()  # such as /dev/stdout; a folder fails to open
    draft = path if special else path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}")
    try:
        if not special:
            draft.touch(mode)
        file = draft.open("wb")
    except OSError as error:
        raise unwritable(path, error) from None
    try:
        with file:
            yield file
        if not special:
            draft.replace(path)
    except OSError as error:
        if error.errno in _DISK_TROUBLE:
            raise unwritable(path, error) from None
        raise
    finally:
        if not special:
            draft.unlink(missing_ok=True)
