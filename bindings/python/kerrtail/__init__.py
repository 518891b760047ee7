"""Waves of any spin weight on Kerr black holes: tails, fluxes and ringdowns, by libkerrtail."""

from .analysis import Ringdown, Signal, Tail
from .background import Background
from .checkpoint import Checkpoint
from .data import Data
from .errors import (AccuracyError, ArgumentError, CallbackError, DivergedError, FileError,
                     FormatError, KerrtailError, MismatchError, OutOfMemoryError, Stopped,
                     UnavailableError)
from .field import Grid, State
from .flux import Balance, Flux, Slice
from .modes import Modes
from .precision import (allowed_cores, best_isa, limbs_from_decimal, limbs_to_decimal,
                        precision_available, precision_epsilon, version, version_number)
from .quasinormal import qnm, qnm_frequency
from .result import Result
from .run import Run
from .source import Source
from .spectral import Gaunt, Operator, Series
from .stepper import Stepper
from .worldline import Worldline

SCRI = 1.0

__version__ = version()

__all__ = [
    "AccuracyError", "ArgumentError", "Background", "Balance", "CallbackError", "Checkpoint",
    "Data", "DivergedError", "FileError", "Flux", "FormatError", "Gaunt", "Grid", "KerrtailError",
    "MismatchError", "Modes", "Operator", "OutOfMemoryError", "Result", "Ringdown", "Run", "SCRI",
    "Series", "Signal", "Slice", "Source", "State", "Stepper", "Stopped", "Tail",
    "UnavailableError", "Worldline", "allowed_cores", "best_isa", "limbs_from_decimal",
    "limbs_to_decimal", "precision_available", "precision_epsilon", "qnm", "qnm_frequency",
    "version", "version_number",
]
