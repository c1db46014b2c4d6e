"""The public import path of `Scenario`, which `Ledger.what_if` takes."""

from .questions.what_if import Scenario, WhatIf

__all__ = ["Scenario", "WhatIf"]
