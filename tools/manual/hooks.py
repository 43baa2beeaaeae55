"""What MkDocs adds to docs/, so that the pages read in the repository too and nothing is written twice.

The README and the reports join the site, each theorem's proof comes from its module, and the API reference
from the list of public names. A link to any other file of the repository takes that file along.
"""

import ast
import os
import re
from pathlib import Path

from docstrings import markdown
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from mkdocs.utils import get_relative_url

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
_LINK = re.compile(r'(\]\(|src=")(?!\w+:|#)([\w./-]+)(#[\w-]+)?')
_THEOREM = re.compile(r"^- \[(.+?)\]\(\.\./(syncert/\S+\.py)\)(?:: (.*))?$", re.MULTILINE)
_PUBLIC = re.compile(r"^from syncert\.(\S+) import (\w+) as", re.MULTILINE)
_NOT_PROSE = re.compile(r"(<pre\b.*?</pre>|<code\b.*?</code>|<h\d.*?</h\d>|<[^>]+>)", re.DOTALL)
_SUBSCRIPT = re.compile(
    r"(?<![A-Za-z]{2}[a-z])(?<![\s_]to)(?<=\S)_(?!to_)"  # not within a name such as min_weight or E_to_I
    r"(?:\(([^()]+)\)|\{([^{}]+)\}|(max|min|[a-z]{1,2}(?![a-z_])|[a-z](?![a-z]{2})|[A-Zα-ω](?![a-z]{2})|\d+))"
)
_FIRST = [
    *("verify", "check", "Result", "ClaimResult", "load", "Network"),
    *("load_model", "RateModel", "RateFamily", "sweep"),
]
"""The names that most users need, which lead their sections."""
_SECTIONS = {
    "Verifying and checking": ("workflows", "claims", "render"),
    "Networks": ("network", "readers", "render.export"),
    "Models": ("models", "readers.model_file", "render.model_file"),
    "Simulation": ("workflows.simulate", "simulation", "analysis.rhythm"),
    "Sweeps and batches": ("workflows.sweep", "workflows.batch", "claims.cover"),
    "Analysis": ("analysis", "simulation.hindmarsh_rose"),
    "Errors": ("errors",),
}
"""The headings of the API reference, and the modules whose names go under each. The longest match wins."""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add each file outside docs/ that a page links to, and those that it links to in turn."""
    pending, seen = [ROOT / "README.md", *DOCS.glob("*.md")], set()
    while pending:
        path = pending.pop()
        if path in seen or not path.is_file():  # MkDocs reports a link that leads nowhere
            continue
        seen.add(path)
        if not path.is_relative_to(DOCS):
            files.append(File.generated(config, _address(path), abs_src_path=str(path)))
        if path.suffix == ".md":
            pending += [_target(path, link[2]) for link in _LINK.finditer(path.read_text(encoding="utf-8"))]
    return files


def on_page_markdown(text: str, page: Page, **_: object) -> str:
    path = Path(page.file.abs_src_path)
    if path == DOCS / "theorems.md":
        text = _THEOREM.sub(_theorem, text)
    elif path == DOCS / "api.md":
        text += _reference()
    proofs = {} if path == DOCS / "theorems.md" else _proofs()

    def moved(link: re.Match[str]) -> str:
        target = _target(path, link[2])
        address, anchor = _address(target), link[3] or ""
        if target in proofs:
            address, anchor = "theorems.md", f"#{proofs[target]}"
        return link[1] + get_relative_url(address, page.file.src_uri) + anchor

    # GitHub wants a bar escaped within a table's code, and Python-Markdown would print the backslash.
    return re.sub(r"`[^`\n]+`", lambda code: code[0].replace(r"\|", "|"), _LINK.sub(moved, text))


def on_page_content(html: str, **_: object) -> str:
    parts = _NOT_PROSE.split(html)
    parts[::2] = map(_typeset, parts[::2])
    return "".join(parts)


def _typeset(text: str) -> str:
    """x_i gets a real subscript, and e^(−t) a real exponent."""
    text = _SUBSCRIPT.sub(lambda m: f"<sub>{m[1] or m[2] or m[3]}</sub>", text)
    return re.sub(r"\^\(([^()]+)\)", r"<sup>\1</sup>", text)


def _target(page: Path, link: str) -> Path:
    return Path(os.path.normpath(page.parent / link))


def _address(path: Path) -> str:
    """Where a file of the repository stands in the site."""
    if path == ROOT / "README.md":
        return "index.md"
    return path.relative_to(DOCS if path.is_relative_to(DOCS) else ROOT).as_posix()


def _proofs() -> dict[Path, str]:
    """Each module that the page of theorems shows, and its anchor there."""
    listed = _THEOREM.findall((DOCS / "theorems.md").read_text(encoding="utf-8"))
    return {ROOT / module: _anchor(module) for _, module, _ in listed}


def _anchor(module: str) -> str:
    return re.sub(r"[/_]+", "-", module.removeprefix("syncert/claims/").removesuffix(".py")).strip("-")


def _theorem(entry: re.Match[str]) -> str:
    title, module, claims = entry.groups()
    proof = ast.get_docstring(ast.parse((ROOT / module).read_text(encoding="utf-8")))
    if not proof:
        raise ValueError(f"{module} does not open with its theorem")
    # A family's theorem names the exact one, which has the same name in the folder above.
    own = ROOT / module
    near = [own.parent.parent] * (own.parent.name == "family") + [own.parent]
    proofs = _proofs().items()
    siblings = {
        path.stem: anchor
        for folder in near
        for path, anchor in proofs
        if path.parent == folder and path != own
    }
    proof = re.sub(
        r"`(\w+)(\.py)?`",
        lambda name: f"[{name[0]}](#{siblings[name[1]]})" if name[1] in siblings else name[0],
        markdown(proof),
    )
    source = f"[`{module.removeprefix('syncert/claims/')}`](../{module})"
    about = " · ".join(filter(None, [claims, source]))
    return f"\n### {title} {{#{_anchor(module)}}}\n\n{about}\n{{.source}}\n\n{proof}\n"


def _reference() -> str:
    homes = {prefix: heading for heading, prefixes in _SECTIONS.items() for prefix in prefixes}
    sections: dict[str, list[str]] = {heading: [] for heading in _SECTIONS}
    public = _PUBLIC.findall((ROOT / "syncert" / "__init__.pyi").read_text(encoding="utf-8"))
    modules = {name: module for module, name in public}
    for name in dict.fromkeys([*_FIRST, *sorted(modules, key=str.swapcase)]):
        module = modules[name]
        home = max((prefix for prefix in homes if module.startswith(prefix)), key=len)
        sections[homes[home]].append(f"::: syncert.{module}.{name}\n\n")
    return "".join(f"\n## {heading}\n\n{''.join(names)}" for heading, names in sections.items())
