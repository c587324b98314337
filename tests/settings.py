"""The product's settings in a throwaway folder, whatever installation the environment names.

TEST_DATABASE_URL runs the whole suite on that PostgreSQL server instead of SQLite.
"""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

_folder = Path(tempfile.mkdtemp(prefix="listbuilder-tests-"))
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

for _name in ("REDIS_URL", "EMAIL_URL", "EMAIL_FROM", "PUBLIC_URL", "SECRET_KEY", "TIME_ZONE"):
    os.environ.pop(_name, None)
for _name in ("PROXIES", "REQUIRE_SECOND_FACTOR", *(n for n in os.environ if n[:5] == "OIDC_")):
    os.environ.pop(_name, None)
os.environ["LISTBUILDER_DATA"] = str(_folder)
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from listbuilder.settings import *  # noqa: E402
from listbuilder.settings import DATABASES  # noqa: E402

# SQLite gets a file, since in memory it locks differently and no thread could share it.
_name = f"test_listbuilder_{os.getpid()}"
DATABASES["default"]["TEST"] = {
    "NAME": _name if os.environ["DATABASE_URL"] else str(_folder / _name)
}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
