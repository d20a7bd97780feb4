"""What import-linter cannot see: the crate's layers, and imports by name."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
RUST = ROOT / "rust"
FOLDERS = {"motion": "dynamics", "fitting": "fit"}


def layers():
    """Each private or public module's layer, from the groups of `mod` lines in lib.rs."""
    groups = (RUST / "lib.rs").read_text("utf-8").split("\n\n")
    names = (re.findall(r"^(?:pub )?mod (\w+);", group, re.MULTILINE) for group in groups)
    return {name: layer for layer, group in enumerate(names) for name in group}


def imported(path, prefix):
    """The first names of the paths that begin with `prefix`, outside comments and tests."""
    code = re.sub(r"//.*", "", path.read_text("utf-8").split("#[cfg(test)]\nmod tests {")[0])
    found = re.findall(rf"\b{prefix}::(\w+|\{{[^;]*)", code)
    return {name for text in found for name in re.findall(r"(?<!::)\b\w+", text)}


def test_a_module_of_the_crate_imports_only_from_its_layer_or_below_and_in_no_circle():
    layer, graph = layers(), {}
    for name in layer:
        files = [*RUST.glob(f"{name}.rs"), *(RUST / FOLDERS.get(name, name)).rglob("*.rs")]
        used = set().union(*(imported(file, "crate") for file in files))
        assert files
        assert not used & set(FOLDERS.values()), f"{name} goes through the adapters"
        graph[name] = (used & set(layer)) - {name}
        assert [other for other in graph[name] if layer[other] > layer[name]] == [], name
    assert {"forces", "bodies"} < graph["motion"]
    TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("folder", sorted(RUST.glob("*/")), ids=lambda folder: folder.name)
def test_the_files_of_a_module_import_each_other_in_no_circle(folder):
    graph = {file.stem: imported(file, "super") for file in folder.glob("*.rs")}
    assert set(TopologicalSorter(graph).static_order()) >= set(graph) > {"mod"}


def test_only_str_of_a_value_reaches_another_package_by_name():
    package = ROOT / "python" / "trisight"
    elsewhere = re.compile(r"import_module\(f?\"(trisight|\.\.)")
    found = [file for file in package.rglob("*.py") if elsewhere.search(file.read_text("utf-8"))]
    assert found == [package / "_base" / "shown.py"]
