"""Do at install time what a student would otherwise wait for: compile, and list the fonts."""

import importlib
import pkgutil

import episim.models
import episim.plots

for paper in pkgutil.iter_modules(episim.models.__path__):
    for model in vars(importlib.import_module(f"episim.models.{paper.name}")).values():
        if isinstance(model, episim.Model):
            ones = dict.fromkeys(model.parameters, 1), dict.fromkeys(model.compartments, 1)
            model.solve(*ones, days=1, errors="nan")
