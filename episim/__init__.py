"""Epidemic models, declared once, for notebooks that check published papers.

Each name loads on first use, so that `import episim` is quick.
"""

import importlib
import warnings
from typing import Any

# ArviZ 0.x announces 1.x once a day, on import. The course runs on both.
warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing", FutureWarning)

_HOMES = {
    "Ledger": "ledger",
    "Model": "model",
    "check": "_exercises",
    "dataset": "_files",
    "diagram": "_diagram",
    "fit": "fitting",
    "interval": "_intervals",
    "Knob": "_knobs",
    "knobs": "_knobs",
    "read_counts": "reading",
    "versions": "_files",
}
_MODULES = ["bayes", "metapop", "models", "plots", "risk", "sensitivity"]
__all__ = [*_HOMES, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return importlib.import_module(f"episim.{name}")
    if name in _HOMES:
        return getattr(importlib.import_module(f"episim.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'episim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
