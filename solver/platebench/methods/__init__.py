"""One short file a method: its map into DPV."""

from ..exceptions import InputError, unknown
from .bpt import BPT, BPT_GHOST
from .cgdg import CGDG, CGDG_P1
from .embedding import Method
from .fq import FQ
from .lsfq import LSFQ
from .morley import MORLEY
from .morley_rec import MORLEY_REC
from .nodal_dg import NODAL_DG

METHODS = {method.name: method for method in [BPT, BPT_GHOST, MORLEY_REC, FQ, LSFQ, MORLEY, CGDG, CGDG_P1, NODAL_DG]}


def find_method(method: str | Method) -> Method:
    if isinstance(method, Method):
        return method
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    return METHODS[method]
