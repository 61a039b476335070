"""Each assertion of the paper's sections 3 and 5, beside our measurement, with a computed verdict."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..convergence.rates import STALLED, WINDOW, slope
from ..methods.fitting import DEGENERATE

PROBLEMS, FAMILIES = ("sinusoidal", "mixed"), ("structured", "unstructured")
COMPARED = ("morley-rec", "fq", "morley", "cgdg", "nodal-dg")  # in Figures 9 to 15
FIGURED = [("sinusoidal", "structured"), ("sinusoidal", "unstructured"), ("mixed", "unstructured")]


@dataclass(frozen=True)
class Claim:
    claim: str
    paper: str
    measured: str
    criterion: str
    holds: bool


@dataclass(frozen=True)
class Evidence:
    errors: pd.DataFrame
    slopes: pd.DataFrame
    measured: dict[str, Any]

    def curve(self, problem: str, family: str, method: str, beta: str = "100") -> pd.DataFrame:
        return _select(self.errors, problem, family, method, beta)

    def slope(self, problem: str, family: str, method: str, norm: str) -> float:
        return float(_select(self.slopes, problem, family, method, "100").set_index("norm").slope[norm])

    def difference(self, one: str, other: str, cases: list[tuple[str, str]]) -> float:
        """The largest relative difference between two methods' errors."""
        ratios = [
            np.divide(*(self.curve(*case, name)[["l2", "energy"]].to_numpy() for name in (one, other)))
            for case in cases
        ]
        return float(abs(np.concatenate(ratios) - 1).max())


def _select(table: pd.DataFrame, problem: str, family: str, method: str, beta: str) -> pd.DataFrame:
    return table[
        (table.problem == problem) & (table.family == family) & (table.method == method) & table.beta.isin([beta, ""])
    ]


def claim_table(evidence: Evidence) -> pd.DataFrame:
    groups = (_reconstructions, _degenerate_patches, _figure_8, _orders, _efficiency, _locking)
    table = pd.DataFrame([asdict(claim) for group in groups for claim in group(evidence)])
    return table.assign(verdict=table.pop("holds").map({True: "confirmed", False: "not confirmed"}))


def figure_8_table(measured: dict[str, Any]) -> pd.DataFrame:
    """Slopes of `l2_linear` with and without ghost nodes, under each kind of load vector."""
    return pd.DataFrame(
        {
            "ghosts": run["ghosts"],
            "load": run["load"],
            "window": " ".join(map(str, run["levels"][-WINDOW:])),
            "slope": slope(run["h"][-WINDOW:], run["l2_linear"][-WINDOW:]),
            "last_rate": slope(run["h"][-2:], run["l2_linear"][-2:]),
        }
        for run in measured["ghosts_and_loads"]
    )


def _reconstructions(evidence: Evidence) -> Iterator[Claim]:
    measured = evidence.measured
    structured, everywhere = list(product(PROBLEMS, ["structured"])), list(product(PROBLEMS, FAMILIES))

    def vanishes(claim: str, paper: str, what: str, value: float) -> Claim:
        return Claim(claim, paper, f"largest relative {what}: {_small(value)}", "below 1e-7", value < 1e-7)

    yield vanishes(
        "morley-rec has no slope jumps",
        "3.2: the reconstruction lies in the Morley space",
        "jump",
        measured["morley_rec_jump"],
    )
    yield vanishes(
        "bpt and morley-rec share their stiffness",
        "3.2.1: the two are equivalent but for clamping and the load",
        "difference of the matrices",
        measured["stiffness_difference"],
    )
    yield vanishes(
        "fq has no slope jumps on structured meshes",
        "3.3.1: its interior edge terms vanish there",
        "jump",
        measured["structured_fq_jump"],
    )
    yield vanishes(
        "fq equals morley-rec on structured meshes",
        "3.3.1 and 5.4.2: their results are identical",
        "difference of the errors",
        evidence.difference("fq", "morley-rec", structured),
    )
    yield vanishes(
        "lsfq equals fq on sound patches",
        "3.4: on standard patches the two coincide",
        "difference of the errors",
        evidence.difference("fq", "lsfq", everywhere),
    )
    gap, (jump, stiffer) = measured["node_gap"], measured["fq_jumps"]
    yield Claim(
        "nodes are continuous, slopes weakly so",
        "5.3.1: continuity is exact at nodes and penalised for slopes",
        f"gap at nodes {_small(gap)}; relative slope jump {jump:.2g} at beta 100, {stiffer:.2g} at 1e4",
        "no gap, and a jump that falls with beta",
        gap < 1e-10 < stiffer < jump,
    )
    weak, strong = measured["clamping_l2"]
    yield Claim(
        "weak and strong clamping agree",
        "5.4.1: the way of clamping makes no noticeable difference",
        f"L2 errors {weak:.3e} and {strong:.3e} on Problem 2, structured level 32",
        "within 5%",
        abs(weak / strong - 1) < 0.05,
    )


def _degenerate_patches(evidence: Evidence) -> Iterator[Claim]:
    measured = evidence.measured
    five, line, quality = (measured[f"{name}_rcond"] for name in ("five_node", "collinear", "quality"))
    yield Claim(
        "two kinds of patch are degenerate",
        "3.3.2: fq fails with five nodes, or with four in a line",
        f"reciprocal condition numbers {_small(five)} and {_small(line)}",
        "both below 1e-10",
        max(five, line) < 1e-10,
    )
    yield Claim(
        "quality meshes have no degenerate patch",
        "3.3.2: a quality mesher is unlikely to make one",
        f"least reciprocal condition number on the unstructured meshes: {quality:.3f}",
        f"above {DEGENERATE}",
        quality > DEGENERATE,
    )
    sweep = pd.DataFrame(measured["collapse"])
    aligned = sweep[sweep.offset <= 1e-10]
    yield Claim(
        "a degenerate patch collapses the solution",
        "5.3.2, Figure 7a",
        f"centre deflection at most {aligned.unguarded_fq.abs().max():.2f} of the exact one with four nodes within "
        f"1e-10 h of a line, but {sweep.set_index('offset').unguarded_fq[1e-4]:.2f} at 1e-4 h: the cause is round-off",
        "off by more than half",
        bool((abs(aligned.unguarded_fq - 1) > 0.5).all()),
    )
    yield Claim(
        "extending the patch cures it",
        "5.3.2, Figure 7b",
        f"lsfq gives {sweep.lsfq.min():.3f} to {sweep.lsfq.max():.3f} of the exact centre deflection",
        "within 5%",
        bool((abs(sweep.lsfq - 1) < 0.05).all()),
    )


def _figure_8(evidence: Evidence) -> Iterator[Claim]:
    for method, stated in [("bpt", 1.28), ("morley-rec", 1.99)]:
        curve = evidence.curve("sinusoidal", "structured", method)
        ends = [curve.tail(WINDOW), curve.head(WINDOW)]
        fine, coarse = (slope(part.h, part.l2_linear) for part in ends)
        fine_levels, coarse_levels = (f"{part.level.min()} to {part.level.max()}" for part in ends)
        yield Claim(
            f"{method} has slope {stated}",
            f"Figure 8: slope {stated} for the L2 error of U, on meshes of unstated size",
            f"{fine:.2f} over levels {fine_levels}; {coarse:.2f} over levels {coarse_levels}",
            "the fit over the finest levels is within 0.1",
            abs(fine - stated) < 0.1,
        )
    slopes = figure_8_table(evidence.measured).set_index(["ghosts", "load"]).slope
    by_load = (slopes[:, "reconstructed"] - slopes[:, "linear"]).max()
    yield Claim(
        "the load vector causes the lower slope",
        "5.4.1: the reconstructed load gives the better rate",
        "; ".join(f"{ghosts} ghosts, {load} load {value:.2f}" for (ghosts, load), value in slopes.items()),
        "changing the load alone raises the slope by 0.3",
        by_load > 0.3,
    )


def _orders(evidence: Evidence) -> Iterator[Claim]:
    def span(cases: list[tuple[str, str, str]], norm: str) -> tuple[float, float]:
        slopes = [evidence.slope(*case, norm) for case in cases]
        return np.min(slopes), np.max(slopes)

    def words(cases: list[tuple[str, str, str]]) -> str:
        return "slopes {:.2f} to {:.2f} in energy, {:.2f} to {:.2f} in L2".format(
            *span(cases, "energy"), *span(cases, "l2")
        )

    failing = list(product(PROBLEMS, ["unstructured"], ["morley-rec", "bpt"]))
    yield Claim(
        "morley-rec and bpt fail on unstructured meshes",
        "5.4.2, Figures 11 to 14: they do not converge",
        words(failing),
        f"every slope below {STALLED}",
        bool(np.max([span(failing, "energy"), span(failing, "l2")]) < STALLED),
    )
    for method in (*COMPARED, "lsfq"):
        families = ["structured"] if method == "morley-rec" else FAMILIES
        cases = list(product(PROBLEMS, families, [method]))
        relative = np.array([span(cases, "energy"), np.divide(span(cases, "l2"), 2)])
        yield Claim(
            f"{method} has orders 1 and 2 on {' and '.join(families)} meshes",
            "5.4.2, Figures 9 to 14: optimal convergence",
            words(cases),
            "within 15% of the order",
            bool((abs(relative - 1) <= 0.15).all()),
        )
    difference = evidence.difference("nodal-dg", "morley", FIGURED)
    yield Claim(
        "nodal-dg nears morley",
        "5.4.2: nearly identical results at beta = 100",
        f"errors differ by at most {100 * difference:.2f}%",
        "within 2%",
        difference < 0.02,
    )


def _efficiency(evidence: Evidence) -> Iterator[Claim]:
    margins = []
    for case, norm in product(FIGURED, ("energy", "l2")):
        finest = {method: evidence.curve(*case, method)[norm].iloc[-1] for method in COMPARED}
        margins.append(min(error for method, error in finest.items() if method != "cgdg") / finest["cgdg"])
    yield Claim(
        "cgdg is best per mesh",
        "5.4.3: the smallest error on a given mesh, in Figures 9 to 14",
        f"on the finest meshes the next best error is {min(margins):.2f} to {max(margins):.2f} times its own",
        "above 1 in all six figures",
        min(margins) > 1,
    )
    curves = {method: evidence.curve("mixed", "unstructured", method) for method in COMPARED}
    ours, literal = curves.pop("fq").iloc[-1], pd.Series(evidence.measured["literal_penalty"][-1])
    rivals = {
        method: np.exp(np.interp(np.log(ours.n_dofs), np.log(curve.n_dofs.astype(float)), np.log(curve.energy)))
        for method, curve in curves.items()
    }
    best = min(rivals, key=rivals.__getitem__)
    for name, reading, row in [
        ("", "beta D / h", ours),
        (", with the penalty read literally", "beta / h", literal),
    ]:
        yield Claim(
            f"fq is best per unknown{name}",
            "5.4.3, Figure 15: the most compact representation",
            f"with the penalty {reading}, at {row.n_dofs:.0f} unknowns: energy error {row.energy:.2e} against "
            f"{rivals[best]:.2e} for {best}; L2 error {row.l2:.2e}",
            "the smallest energy error",
            row.energy < rivals[best],
        )
    ratio = curves["nodal-dg"].n_dofs.iloc[-1] / curves["morley"].n_dofs.iloc[-1]
    yield Claim(
        "nodal-dg needs more unknowns than morley",
        "5.4.3: two on each edge rather than one",
        f"{ratio:.2f} times as many on the finest mesh",
        "above 1",
        ratio > 1,
    )


def _locking(evidence: Evidence) -> Iterator[Claim]:
    for method, locks in [("fq", True), ("cgdg", False), ("cgdg-p1", True)]:
        soft, stiff = (
            evidence.curve("sinusoidal", "unstructured", method, beta).energy.iloc[-1] for beta in ("100", "1000000")
        )
        yield Claim(
            f"{method} {'locks' if locks else 'does not lock'}",
            "5.4.4, Figure 16",
            f"the energy error on the finest mesh grows {stiff / soft:.2f} times from beta 1e2 to 1e6",
            "more than 2 times" if locks else "less than 1.1 times",
            stiff > 2 * soft if locks else stiff < 1.1 * soft,
        )


def _small(value: float) -> str:
    """Round-off differs between machines, and would only add noise to the table."""
    return "below 1e-10" if value < 1e-10 else f"{value:.1e}"
