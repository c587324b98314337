"""Finds the texts that are marked for translation in the files of the scope."""

import ast
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.translation.template import templatize

from listbuilder.core.languages import scope

PACKAGE = Path(__file__).parents[2]

# What each function's first arguments are.
_FUNCTIONS = {
    "_": ["english"],
    "gettext": ["english"],
    "gettext_noop": ["english"],
    "ngettext": ["english", "plural"],
    "pgettext": ["context", "english"],
    "npgettext": ["context", "english", "plural"],
}
_LITERAL = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_CALL = re.compile(rf"\b(?:_|n?p?gettext)\({_LITERAL}(?:, {_LITERAL})*")
_USES = re.compile(r"""{% (extends|include|slot) ["']([^"']+)["']""")


class Text(NamedTuple):
    english: str
    plural: str = ""
    context: str = ""


def texts_in_scope() -> dict[Text, list[str]]:
    """Each text with the files that hold it, in the order in which a reader meets them."""
    found: dict[Text, dict[str, None]] = {}
    for file, texts in (*_templates(), *_modules()):
        for text in texts:
            found.setdefault(text, {})[file] = None
    return {text: list(files) for text, files in found.items()}


def in_template(source: str) -> Iterator[Text]:
    # Django rewrites the tags as calls, amid filler that is not Python.
    for call in _CALL.findall(templatize(source)):
        yield from _in_code(ast.parse(f"{call})"))


def _templates() -> Iterator[tuple[str, Iterable[Text]]]:
    root = Path(settings.TEMPLATES[0]["DIRS"][0])  # type: ignore[index]
    paths = [path for pattern in scope.TEMPLATES for path in _matching(root, pattern)]
    seen = set()
    for path in paths:  # The list grows by whatever each template extends or includes.
        if path not in seen:
            seen.add(path)
            source = path.read_text("utf-8")
            yield f"templates/{path.relative_to(root).as_posix()}", in_template(source)
            for tag, name in _USES.findall(source):
                paths += sorted(root.glob(f"slots/{name}/*.html" if tag == "slot" else name))


def _modules() -> Iterator[tuple[str, Iterable[Text]]]:
    for line in scope.MODULES:
        pattern, *names = line.split()
        for path in _matching(PACKAGE, pattern):
            module = ast.parse(path.read_text("utf-8"))
            for node in [_definition(module, name, line) for name in names] or [module]:
                yield f"listbuilder/{path.relative_to(PACKAGE).as_posix()}", _in_code(node)


def _matching(root: Path, pattern: str) -> list[Path]:
    if paths := sorted(root.glob(pattern)):
        return paths
    raise LookupError(f"languages/scope.py names {pattern}, which does not exist.")


def _definition(module: ast.Module, name: str, line: str) -> ast.AST:
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name:
            return ast.Module(node.body, [])  # A mail's decorator holds a label for officers.
    raise LookupError(f"languages/scope.py has the line “{line}”, but there is no {name}.")


def _in_code(tree: ast.AST) -> Iterator[Text]:
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: call.lineno):
        parts = _FUNCTIONS.get(ast.unparse(call.func).removesuffix("_lazy"))
        if parts and not isinstance(call.args[0], ast.Name):  # A name is marked where it is set.
            yield Text(**dict(zip(parts, map(ast.literal_eval, call.args), strict=False)))
