"""The library's structure, read from its object files and its imports."""

import ast
import functools
import graphlib
import re

from conftest import BUILD, ROOT, execute


@functools.cache
def calls():
    """For each source file, those whose functions it uses."""
    owner, used = {}, {}
    sources = [str(path.relative_to(ROOT / "lib")) for path in sorted(ROOT.glob("lib/**/*.c"))
               if not path.name.endswith(("kernel.c", "module.c"))]
    listing = execute("nm", "-P", *(f"{source.replace('/', '_')}.o" for source in sources),
                      cwd=BUILD / "lib/libcore.a.p").stdout
    for source, symbols in zip(sources, re.split(r"^\S+\.o:\n", listing, flags=re.M)[1:],
                               strict=True):
        kinds = dict(line.split()[:2] for line in symbols.splitlines() if line)
        owner.update({name: source for name, kind in kinds.items() if kind in "TRD"})
        used[source] = [name for name, kind in kinds.items() if kind == "U"]
    return {source: {owner[name] for name in names if name in owner}
            for source, names in used.items()}


def test_no_files_call_each_other():
    graph = calls()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph) > 50


def test_each_folder_uses_only_those_listed_before_it():
    layers = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
    for source, others in calls().items():
        for other in others:
            assert layers.index(other.split("/")[0]) <= layers.index(source.split("/")[0]), source


def expect_no_circle(graph):
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) >= len(graph) > 20


def test_no_headers_include_each_other():
    expect_no_circle({
        str(path.relative_to(ROOT / "lib")): re.findall(r'^#include "(.*)"', path.read_text(), re.M)
        for path in ROOT.glob("lib/**/*.h")})


def imports_of(path):
    """The modules of the package that it imports, within functions and for typing too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for module in [base / alias.name for alias in node.names] if base.is_dir() else [base]:
                yield module.with_suffix(".py")


def test_no_python_modules_import_each_other():
    expect_no_circle({path: set(imports_of(path))
                      for path in ROOT.glob("bindings/python/kerrtail/**/*.py")})
