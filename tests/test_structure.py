import ast
import subprocess
import sys
from pathlib import Path

import pyts_core as pt

#: A module may import from its own layer and from those before it.
LAYERS = [
    *(
        "_errors",
        "_types",
        "_interrupts",
        "_text",
        "_gaussian",
        "_native",
        "_filters",
        "_inputs",
        "_drawing",
        "_storage",
        "_results",
        "kernels",
        "process",
        "correlation",
    ),
    *("transform", "forecasting", "diagnostics", "_criteria", "_effects", "_estimator", "_fit"),
    *("estimation", "selection", "transfer", "vector"),
    *("spectral", "statespace", "seasonality", "panel", "plot", "compat", "datasets"),
]
ROOT = Path(pt.__file__).parent


def imported_layers(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("pyts_core"):
            for alias in node.names:
                yield f"{node.module}.{alias.name}".split(".")[1], node.col_offset > 0


def test_imports_point_one_way():
    files = [file for file in ROOT.rglob("*.py") if file != ROOT / "__init__.py"]
    assert len(files) > 20
    for file in files:
        own = LAYERS.index(file.relative_to(ROOT).parts[0].removesuffix(".py"))
        for layer, inside_function in imported_layers(file):
            assert LAYERS.index(layer) <= own or (layer == "plot" and inside_function), file


def test_a_fit_imports_only_numpy():
    code = (
        "import sys, pyts_core as pt; pt.arima(pt.datasets.nile(), (0, 1, 1)).stderr; "
        "print(*{'scipy', 'pandas', 'polars', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-P", "-c", code], text=True).strip() == ""
