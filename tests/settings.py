"""The product's settings, with a data folder of their own. DATABASE_URL chooses PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="fagoc-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in ("REDIS_URL", "FAGOC_URL", "EMAIL_URL", "OIDC_ISSUER"):
    os.environ.pop(_name, None)
os.environ["FAGOC_DATA_DIR"] = _folder

from fagoc_timetable.settings import *  # noqa: E402, F403
from fagoc_timetable.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test client would begin by listing every static file.
WHITENOISE_AUTOREFRESH = True
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, since jobs use the database from more than one thread.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
