"""MkDocs hooks that make a site of pages which are written to be read in the repository.

The pages at the repository's top join those in docs/, and a source file that a page links to
becomes a page too. A link that leads nowhere is left for MkDocs to report.
"""

from __future__ import annotations

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from references import command_reference, fenced, python_reference

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
_TOP_PAGES = [ROOT / name for name in ("README.md", "CHANGELOG.md", "CONTRIBUTING.md")]
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")


def on_config(config: MkDocsConfig) -> None:
    config.mdx_configs.setdefault("toc", {})["slugify"] = _anchor
    listed = {page for section in config.nav for page in _pages_of(section)}
    pages = (_address(page) for page in sorted(DOCS.rglob("*.md")))
    if unlisted := [page for page in pages if page not in listed]:
        config.nav.append({"More": unlisted})


def on_files(files: Files, config: MkDocsConfig) -> None:
    def add(address: str, content: str | bytes, **options: InclusionLevel) -> None:
        if known := files.get_file_from_path(address):
            files.remove(known)
        files.append(File.generated(config, address, content=content, **options))

    linked: set[Path] = set()
    for page in [*_TOP_PAGES, *DOCS.rglob("*.md")]:
        add(_address(page), _relinked(page, linked))
    for path in linked - set(_TOP_PAGES):
        if not path.is_relative_to(DOCS):
            add(_address(path), _source_page(path), inclusion=InclusionLevel.NOT_IN_NAV)
    add("command-reference.md", command_reference())
    add("python-reference.md", python_reference())


def _anchor(heading: str, separator: str) -> str:
    """Return the anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", separator)


def _pages_of(entry: object) -> list[object]:
    if not isinstance(entry, dict | list):
        return [entry]
    parts = entry.values() if isinstance(entry, dict) else entry
    return [page for part in parts for page in _pages_of(part)]


def _address(path: Path) -> str:
    """Return the place in the site of a file or a folder of the repository."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    if path in _TOP_PAGES:
        return path.name
    return f"source/{path.relative_to(ROOT).as_posix().lstrip('.')}.md"


def _relinked(page: Path, linked: set[Path]) -> str:
    """Return a page with its links as the site needs them, and add their targets to ``linked``."""

    def moved(link: re.Match[str]) -> str:
        target = (page.parent / link[0]).resolve()
        if not (target.exists() and target.is_relative_to(ROOT)):
            return link[0]
        linked.add(target)
        return os.path.relpath(_address(target), Path(_address(page)).parent)

    return _LINK.sub(moved, page.read_text(encoding="utf-8"))


def _source_page(path: Path) -> str:
    """Return a page that shows a file, or each text file of a folder."""
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    parts = [f"# {path.relative_to(ROOT)}"]
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        if file.is_file() and b"\0" not in (data := file.read_bytes()):
            parts += [f"## {file.name}"] if path.is_dir() else []
            parts.append(fenced(data.decode(errors="replace")))
    return "\n\n".join(parts)
