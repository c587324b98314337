import re
from pathlib import Path

from listbuilder.hosting import apps


def test_every_module_of_events_mails_or_jobs_is_loaded():
    root = Path(apps.__file__).parents[2]
    present = {
        ".".join(file.relative_to(root).with_suffix("").parts)
        for name in ("events", "mails", "tasks")
        for file in root.glob(f"listbuilder/**/{name}.py")
    }
    listed = set(re.findall(r"^ +import (\S+)", Path(apps.__file__).read_text(), re.MULTILINE))

    assert listed == present - {"listbuilder.core.activity.events"}  # That is the base class.
