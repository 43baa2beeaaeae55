"""Docstrings as Markdown. They are plain text with formulas, where most of its marks mean nothing."""

import ast
import html
import re
from typing import Any

import griffe

_VERBATIM = re.compile(r"(^>>> .*(?:\n.+)*|(?<=\n\n)(?: {4}.*\n?)+|`[^`]+`)", re.MULTILINE)
_EMPHASIS = re.compile(r"(?<![\w*])(\*\*?)([A-Za-z][A-Za-z' .-]+)\1(?![\w*])")
_LEAD = re.compile(
    r"(?:^|(?<=\. )|(?<=^   ))((?:Theorem|Lemma)(?: \([^()]*\))?\.|Proof[a-z ]*\.)", re.MULTILINE
)


def markdown(docstring: str) -> str:
    """Examples, indented formulas and `code` stay as they are typed."""
    parts = _VERBATIM.split(docstring)
    parts[::2] = map(_prose, parts[::2])
    parts[1::2] = (f"```pycon\n{part}\n```" if part.startswith(">>>") else part for part in parts[1::2])
    return "".join(parts)


def _prose(text: str) -> str:
    text = html.escape(text, quote=False)
    text = _EMPHASIS.sub(lambda m: "<{0}>{1}</{0}>".format("em" if m[1] == "*" else "strong", m[2]), text)
    return _LEAD.sub(r"<strong>\1</strong>", re.sub(r"[*_\[\]]", r"\\\g<0>", text))


class Prose(griffe.Extension):
    """Has mkdocstrings show each docstring that way."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            # An Args section is parsed by its names, so it stays as it is.
            parts = re.split(r"(^Args:\n(?: {4}.*\n?)+)", obj.docstring.value, flags=re.MULTILINE)
            parts[::2] = map(markdown, parts[::2])
            obj.docstring.value = "".join(parts)

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """An enumeration lists its values, which need no docstrings of their own."""
        if cls.docstring and "StrEnum" in map(str, cls.bases):
            values = (
                f"`{ast.literal_eval(str(member.value))}`"
                for member in cls.attributes.values()
                if member.name.isupper()
            )
            cls.docstring.value += f"\n\nIts members are the strings {', '.join(values)}."
