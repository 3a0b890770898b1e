"""One-place edits to the algorithms.

Cosmic Ray makes those of comparisons, signs and constants. It has none for a direction or for a
dropped statement, so those are made here.
"""

import ast
import random
from dataclasses import dataclass

from tests.wrong.run import SOURCE

FOLDERS = ("covers", "cycles", "reductions", "search", "spanners")
DIRECTIONS = [
    ("forward", "backward"), ("out", "into"), ("inward", "outward"), ("to", "back"),
    ("to_s", "from_s"), ("in_full", "out_full"), ("IN_CUT", "OUT_CUT"), ("sources", "targets"),
    ("to_hub", "from_hub"), ("to_cut", "from_cut"),
]  # fmt: skip
ENDS = [("tail", "head")]
COSMIC_RAY = {
    "comparison": [
        f"ReplaceComparisonOperator_{change}"
        for change in ("Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt", "Lt_Gt", "Gt_Lt", "Eq_NotEq")
    ],
    "sign": [
        f"ReplaceBinaryOperator_{change}" for change in ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul")
    ],
    "constant": ["NumberReplacer"],
}


@dataclass(frozen=True)
class Mutant:
    kind: str
    file: str
    line: int
    source: str  # the whole file, edited

    @property
    def name(self):
        return f"{self.file}:{self.line} {self.source.splitlines()[self.line - 1].strip()}"


def chosen_mutants(each, seed, only=("",)):
    """Every swap of a direction, and a seeded sample of `each` of every other kind.

    An edit to one file changes little of the sample in the others, so a run can be resumed.
    `only` has the beginnings of the paths to edit.
    """
    paths = (path for folder in FOLDERS for path in (SOURCE / folder).rglob("*.py"))
    files = sorted(path.relative_to(SOURCE).as_posix() for path in paths)
    files.remove("search/prefetch.py")  # it only hints to the processor
    files = [file for file in files if file.startswith(tuple(only))]
    texts = {file: (SOURCE / file).read_text() for file in files}
    chosen = [m for file in files for m in swaps("direction", DIRECTIONS, file, texts[file])]
    return chosen + sampled_mutants(texts, each, seed)


def sampled_mutants(texts, each, seed, ends=ENDS):
    """A seeded sample of `each` of every kind of edit. `texts` maps any files to their source."""

    def sample(pool, name):
        return sorted(pool, key=lambda item: random.Random(f"{seed} {name(item)}").random())[:each]

    chosen = []
    for pool in (
        [mutant for file in texts for mutant in swaps("end", ends, file, texts[file])],
        [mutant for file in texts for mutant in drops(file, texts[file])],
    ):
        chosen += sample(pool, lambda mutant: mutant.name)
    for kind, names in COSMIC_RAY.items():
        chosen += _from_cosmic_ray(kind, names, texts, sample)
    return chosen


def swaps(kind, pairs, file, text):
    """An attribute for its opposite, or a variable if its function has the opposite too."""
    opposite = dict(pairs) | {b: a for a, b in pairs}
    for function in _functions(text):
        nodes = list(ast.walk(function))
        known = {getattr(node, "id", getattr(node, "arg", None)) for node in nodes}
        for node in nodes:
            word = getattr(node, "attr", None) or getattr(node, "id", None)
            possible = isinstance(node, ast.Attribute) or opposite.get(word) in known
            if word in opposite and possible and isinstance(node.ctx, ast.Load):
                start = (node.end_lineno, node.end_col_offset - len(word))
                yield Mutant(
                    kind, file, node.end_lineno, replaced(text, start, node, opposite[word])
                )


def drops(file, text):
    """A statement that is there for its effect. Without a plain assignment nothing would run."""
    for node in (node for function in _functions(text) for node in ast.walk(function)):
        stores = isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Subscript)
        calls = isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
        if stores or calls or isinstance(node, ast.AugAssign | ast.Continue | ast.Break):
            stand_in = f"pass  # {ast.unparse(node)[:70]}"
            edited = replaced(text, (node.lineno, node.col_offset), node, stand_in)
            yield Mutant("dropped", file, node.lineno, edited)


def _from_cosmic_ray(kind, names, texts, sample):
    from cosmic_ray.ast import ast_nodes, get_ast
    from cosmic_ray.mutating import mutate_code
    from cosmic_ray.plugins import get_operator

    operators, places = [get_operator(f"core/{name}")() for name in names], []
    for file, text in texts.items():
        nodes = list(ast_nodes(get_ast(text)))
        for operator in operators:
            starts = [start for node in nodes for start, _ in operator.mutation_positions(node)]
            places += [(file, line, operator, i) for i, (line, _) in enumerate(starts)]
    for file, line, operator, occurrence in sample(
        places, lambda p: (p[0], type(p[2]).__name__, p[3])
    ):
        yield Mutant(kind, file, line, mutate_code(texts[file], operator, occurrence))


def _functions(text):
    for node in ast.parse(text).body:
        members = node.body if isinstance(node, ast.ClassDef) else [node]
        yield from (member for member in members if isinstance(member, ast.FunctionDef))


def replaced(text, start, node, new):
    lines = text.encode().splitlines(keepends=True)  # columns count bytes

    def offset(line, column):
        return sum(map(len, lines[: line - 1])) + column

    whole = text.encode()
    return (
        whole[: offset(*start)]
        + new.encode()
        + whole[offset(node.end_lineno, node.end_col_offset) :]
    ).decode()
