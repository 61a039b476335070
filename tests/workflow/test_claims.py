"""The verdicts are computed: changed evidence changes them."""

import pytest

from helpers import ROOT
from platebench.convergence.storage import read_table
from platebench.convergence.tables import slope_table
from platebench.experiments.claims import Evidence, claim_table
from platebench.experiments.measurements import measure


@pytest.fixture(scope="module")
def measured():
    return measure((8, 16, 32))


def verdicts(errors, measured):
    return claim_table(Evidence(errors, slope_table(errors), measured)).set_index("claim").verdict


def test_fresh_measurements_give_the_committed_verdicts(measured):
    committed = read_table(ROOT / "results/claims.csv").set_index("claim").verdict
    assert verdicts(read_table(ROOT / "results/errors.csv"), measured).to_dict() == committed.to_dict()


def test_swapping_two_methods_overturns_their_claims(measured):
    errors = read_table(ROOT / "results/errors.csv")
    errors["method"] = errors.method.replace({"fq": "cgdg", "cgdg": "fq"})
    overturned = [
        "fq locks",
        "cgdg does not lock",
        "cgdg is best per mesh",
        "fq equals morley-rec on structured meshes",
    ]
    assert set(verdicts(errors, measured)[overturned]) == {"not confirmed"}
