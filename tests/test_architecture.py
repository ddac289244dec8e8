import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
APP = ROOT / "app"
MAY_IMPORT = {
    "engine": {"engine"},
    "session": {"session", "engine"},
    "widgets": {"widgets", "session", "engine", ""},
    "cli": {"cli", "engine"},
}
QT = ("PySide6", "pyqtgraph", "qtawesome")


def imports(path):
    """Ours as "moveout.…", and others as written."""
    package = ["moveout", *path.relative_to(APP).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("moveout") for alias in node.names), path
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("moveout"), path
            yield ".".join(
                filter(None, [*(package[: len(package) - node.level + 1] if node.level else []), node.module])
            )


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    for path in (APP / layer).rglob("*.py"):
        for name in imports(path):
            if name.startswith("moveout"):
                assert [*name.split("."), ""][1] in MAY_IMPORT[layer], f"{path} imports {name}"
            elif name.startswith(QT):
                allowed = layer == "widgets" or (layer == "session" and name in ("PySide6.QtCore", "PySide6.QtGui"))
                assert allowed, f"{path} imports {name}"


def test_the_engine_does_not_print():
    for path in (APP / "engine").rglob("*.py"):
        calls = [
            node.func for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)
        ]
        assert not any(isinstance(call, ast.Name) and call.id == "print" for call in calls), path


def test_every_package_is_installed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {".".join(["moveout", *path.relative_to(APP).parts[:-1]]) for path in APP.rglob("__init__.py")}
    assert set(listed) == found | {"moveout.resources"}
