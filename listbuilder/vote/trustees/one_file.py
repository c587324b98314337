"""The trustees' page as one file. A release gives the same bytes everywhere. No Django needed."""

import json
import re
from pathlib import Path
from string import Template

from listbuilder.core import libsodium
from listbuilder.core.errors import Refusal
from listbuilder.core.folders import ASSETS_DIR

NAME = "listbuilder-trustees.html"

_STATIC, _TEMPLATES = ASSETS_DIR / "static", ASSETS_DIR / "templates" / "vote" / "trustees"
_STYLES = "tokens", "base", "layout", "forms", "components", "trustees"
_IMPORT = re.compile(r'(?<=from)( ?)"(\.[./\w-]+\.js)"')


def build() -> bytes:
    if not libsodium.is_there():
        raise Refusal("The page needs libsodium.js. Run: listbuilder fetch-libsodium")
    modules: dict[str, str] = {}
    _add_module(_STATIC / "js" / "trustees" / "worker.js", modules)
    page = Template(_read(_TEMPLATES / "one_file.html")).substitute(
        styles="".join(_read(_STATIC / "css" / f"{name}.css") for name in _STYLES),
        desk=_read(_TEMPLATES / "_desk.html"),
        modules=json.dumps(list(modules.items())).replace("<", "\\u003c"),
        script=_read(_STATIC / "js" / "trustees" / "desk.js"),
    )
    return page.encode()


def _add_module(path: Path, modules: dict[str, str]) -> str:
    """Add it after all that it imports. Each import gets a name, for which the page puts a URL."""
    name = f"module:{path.parent.name}/{path.name}"
    if name not in modules:

        def named(found: re.Match[str]) -> str:
            return f'{found[1]}"{_add_module((path.parent / found[2]).resolve(), modules)}"'

        modules[name] = _IMPORT.sub(named, _read(path))
    return name


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
