"""Where an installation keeps its things."""

import hashlib
import os
import secrets
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from platformdirs import user_data_path

_ENCODE = "Write / ? and # in a password as %2F, %3F and %23"


def data_folder() -> Path:
    """The folder of the database, the secret key and the backups. It is made if it is missing."""
    given = os.environ.get("FAGOC_DATA_DIR")
    folder = Path(given).expanduser().resolve() if given else user_data_path("fagoc-timetable")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        sys.exit(f"error: FAGOC_DATA_DIR: {folder} cannot be used: {error.strerror}.")
    return folder


def secret_key(folder: Path) -> str:
    """The installation's key, which is made once. Linking a finished file into place lets
    processes that start together agree on it."""
    path = folder / "secret-key"
    if not path.exists():
        draft = folder / f"secret-key.{os.getpid()}"
        try:
            draft.touch(0o600)
            draft.write_text(secrets.token_urlsafe(50))
            with suppress(FileExistsError):
                path.hardlink_to(draft)
        except OSError as error:
            sys.exit(f"error: FAGOC_DATA_DIR: {folder} cannot be written: {error.strerror}.")
        finally:
            draft.unlink(missing_ok=True)
    return path.read_text().strip()


def _password_overran(url: str) -> bool:
    """Whether a / ? or # in the URL's password has ended the host's part early. A library's error
    would then quote the password as the port."""
    parts = urlsplit(url)
    seems_to_end_in_a_port = "@" not in parts.netloc and ":" in parts.netloc
    rest = parts.path + parts.query.partition("=")[0] + parts.fragment
    return seems_to_end_in_a_port and "@" in rest


def database(url: str) -> dict[str, Any]:
    """Django's settings for a database URL."""
    with suppress(ValueError):
        if not _password_overran(url) and (found := environ.Env.db_url_config(url)).get("ENGINE"):
            return found
    sys.exit(
        f"error: DATABASE_URL cannot be read. {_ENCODE}, "
        "or leave the password out and set PGPASSWORD."
    )


def queue_url(url: str) -> str:
    """The URL of an outside queue, or an exit if it cannot be read."""
    with suppress(ValueError):
        if not _password_overran(url):
            return url
    sys.exit(f"error: REDIS_URL cannot be read. {_ENCODE}.")


def queue_socket(folder: Path) -> Path:
    """Where this installation's queue listens. It is outside the data folder, since a socket's
    path must be short, and Valkey takes none with a space."""
    name = hashlib.sha256(os.fsencode(folder)).hexdigest()[:16]
    return Path("/tmp") / f"fagoc-timetable-{os.getuid()}-{name}" / "queue.sock"


def claim_private_folder(folder: Path) -> None:
    """Make a folder that only this user can enter, or exit: anyone can take a name under /tmp."""
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode != stat.S_IFDIR | 0o700:
        sys.exit(f"error: {folder} is not a private folder of this user. Remove it and try again.")
