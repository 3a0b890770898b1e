"""The places at which slack can be added, and the library with all of them made adjustable."""

import ast
import hashlib
import re
import shutil
from dataclasses import dataclass

from tests.mutants.edits import FOLDERS, Mutant, replaced
from tests.wrong.run import SOURCE

SLACKS = (1e-3, 1e-6, 1e-9)
RADIUS = re.compile("radius|width|wide|reach|limit|near|covered|bound|budget|allowed")
ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


@dataclass(frozen=True)
class Site:
    """An expression in a file of the library: the right side of a comparison, or a radius."""

    file: str
    node: ast.expr

    @property
    def name(self):
        return f"{self.file}:{self.node.lineno}:{self.node.col_offset}"

    @property
    def half(self):
        """All mutants of one expression fall in the same half, wherever its line moves."""
        digest = hashlib.sha256(f"{self.file} {ast.unparse(self.node)}".encode()).digest()
        return "held-out" if digest[0] % 2 else "tuning"

    def mutant(self, factor):
        text, node = (SOURCE / self.file).read_text(), self.node
        edited = f"({ast.unparse(node)}) * {factor!r}"
        source = replaced(text, (node.lineno, node.col_offset), node, edited)
        return Mutant("slack", self.file, node.lineno, source)


def sites_in(file, tree):
    """Yield the sites of a parsed file. Which of them hold lengths shows only when they run."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    nodes = dict.fromkeys(node for function in functions for node in ast.walk(function))
    for node in nodes:
        if isinstance(node, ast.Compare):
            pairs = zip(node.ops, node.comparators, strict=True)
            yield from (Site(file, side) for op, side in pairs if isinstance(op, ORDERINGS))
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            if RADIUS.search(node.targets[0].id):
                yield Site(file, node.value)
        elif isinstance(node, ast.Call):
            sums = (argument for argument in node.args if isinstance(argument, ast.BinOp))
            yield from (Site(file, one) for one in sums if RADIUS.search(ast.unparse(one)))


def library_trees():
    paths = sorted(path for folder in FOLDERS for path in (SOURCE / folder).rglob("*.py"))
    return {path.relative_to(SOURCE).as_posix(): ast.parse(path.read_bytes()) for path in paths}


def all_sites():
    return [site for file, tree in library_trees().items() for site in sites_in(file, tree)]


def write_adjustable(folder, template, names):
    """Copy the library, with the site at each place in `names` put into `template`.

    One copy then stands for every mutant, and is compiled once (mutant schemata).
    """
    package = folder / "roundtrip_algos"
    shutil.copytree(SOURCE, package, ignore=shutil.ignore_patterns("__pycache__"))
    for file, tree in library_trees().items():
        places = {s.node: names.index(s.name) for s in sites_in(file, tree) if s.name in names}
        if places:
            tree = _Wrapper(template, places).visit(tree)
            future = next(i for i, n in enumerate(tree.body) if isinstance(n, ast.ImportFrom))
            tree.body.insert(future + 1, ast.parse("import knobs").body[0])
            (package / file).write_text(ast.unparse(tree))


class _Wrapper(ast.NodeTransformer):
    def __init__(self, template, places):
        self.template, self.places = template, places

    def visit(self, node):
        self.generic_visit(node)
        if node not in self.places:
            return node
        text = self.template.format(place=self.places[node], value=ast.unparse(node))
        return ast.parse(text, mode="eval").body
