"""xlrel beside OpenTURNS in one process, model set-up included, with the error of each."""

import numpy as np
import openturns as ot
import oracles
from problems import RP8, RP14, beam
from scipy import special
from timing import seconds

from xlrel import udfs

ot.Log.Show(ot.Log.NONE)


def report(work, target, ours, theirs, errors):
    verdict = "met" if theirs / ours >= target else "MISSED"
    print(
        f"| {work} | {ours * 1e3:.3g} ms | {theirs * 1e3:.3g} ms | {theirs / ours:.1f} | {target}, {verdict} | "
        f"{errors[0]:.0e} | {errors[1]:.0e} |"
    )


def compare(work, target, ours, theirs, exact, repeats):
    errors = [np.max(np.abs(np.ravel(side(0.0)) / exact - 1)) for side in (ours, theirs)]
    report(work, target, seconds(ours, repeats), seconds(theirs, repeats), errors)


def their_gumbel(mean):
    return (ot.Normal(mean, 0.08) - ot.GumbelMuSigma(0.4, 0.12).getDistribution()).computeCDF(0)


def gumbel():
    exact = oracles.strength_load_pf(1, 0.08, 0.4, 0.12, "normal", "gumbel")
    compare(
        "REL_GUMBEL_PF, one cell",
        2,
        lambda d: udfs.REL_GUMBEL_PF(1 + d, 0.08, 0.4, 0.12),
        lambda d: their_gumbel(1 + d),
        exact,
        1000,
    )
    means = np.linspace(0.8, 2.4, 3000).tolist()
    exact = [oracles.strength_load_pf(mean, 0.08, 0.4, 0.12, "normal", "gumbel") for mean in means[::500]]

    def ours(shift):
        return udfs.REL_GUMBEL_PF([[mean + shift] for mean in means], 0.08, 0.4, 0.12)[::500]

    compare(
        "REL_GUMBEL_PF, 3,000 rows", 20, ours, lambda d: [their_gumbel(mean + d) for mean in means][::500], exact, 5
    )


def uniform_sum():
    widths = [(20 + 2 * i + i * i % 7) / 1000 for i in range(30)]

    def theirs(shift):
        return ot.LinearCombinationDistribution([ot.Uniform(0, w + shift) for w in widths]).computeComplementaryCDF(1)

    exact = oracles.uniform_sum(widths, round(sum(widths) - 1, 3))
    compare("UNIFSUM_PF, 30 unequal terms", 2, lambda d: udfs.UNIFSUM_PF([[w + d] for w in widths]), theirs, exact, 300)


def shifted(problem, shift):
    return [[name, dist, mean * (1 + shift), sd] for name, dist, mean, sd in problem.variables]


def their_event(problem, shift):
    laws = {
        "normal": ot.Normal,
        "lognormal": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
        "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
        "uniform": lambda mean, sd: ot.Uniform(mean - 3**0.5 * sd, mean + 3**0.5 * sd),
    }
    variables = shifted(problem, shift)
    joint = ot.JointDistribution([laws[dist](mean, sd) for _, dist, mean, sd in variables])
    margin = ot.SymbolicFunction(
        [row[0] for row in variables], [problem.margin.replace("PI()", "pi_").replace("SQRT", "sqrt")]
    )
    return joint, ot.ThresholdEvent(ot.CompositeRandomVector(margin, ot.RandomVector(joint)), ot.Less(), 0)


def their_form(problem, shift):
    joint, event = their_event(problem, shift)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    search = ot.FORM(solver, event)
    search.run()
    return search.getResult()


def form(problem):
    def theirs(shift):
        return their_form(problem, shift).getHasoferReliabilityIndex()

    def ours(shift):
        return udfs.REL_FORM(problem.margin, shifted(problem, shift), "beta")

    compare(f"REL_FORM, {problem.name}", 3, ours, theirs, problem.form_beta, 100)


def rare_event():
    """xlrel's default aims at a cov of 1 %, which is where OpenTURNS is stopped."""
    problem = beam(340)

    def theirs(shift):
        simulation = ot.PostAnalyticalImportanceSampling(their_form(problem, shift))
        simulation.setBlockSize(1000)
        simulation.setMaximumOuterSampling(10_000)
        simulation.setMaximumCoefficientOfVariation(0.01)
        simulation.run()
        return simulation.getResult().getProbabilityEstimate()

    def ours(shift):
        return udfs.REL_ANALYZE(problem.margin, shifted(problem, shift), "pf")

    compare(f"REL_ANALYZE, four variables at pf {problem.pf:.0e}", 3, ours, theirs, problem.pf, 30)


def design():
    """From a strength that is a fifth too low. The table gives a cov, so that the answer can be checked."""
    problem = beam(340)
    target = -special.ndtri(problem.pf)

    def ours(shift):
        rows = [[name, dist, mean, sd / mean] for name, dist, mean, sd in shifted(beam_at_280, shift)]
        return udfs.REL_DESIGN(problem.margin, [["name", "distribution", "mean", "cov"], *rows], "fy", target)

    beam_at_280 = beam(280)
    miss = -special.ndtri(beam(ours(0)).pf) - target
    one = seconds(lambda shift: udfs.REL_ANALYZE(problem.margin, shifted(problem, shift), "pf"), 30)
    print(f"\nREL_DESIGN takes {seconds(ours, 30) / one:.1f} analyses' time (target 4), and misses beta by {miss:.4f}.")


def monte_carlo():
    def ours(shift):
        return dict(udfs.REL_ANALYZE(RP14.margin, shifted(RP14, shift), None, None, "mc", 0.05))

    samples = int(ours(0)["evaluations"])

    def theirs(shift):
        simulation = ot.ProbabilitySimulationAlgorithm(their_event(RP14, shift)[1], ot.MonteCarloExperiment())
        simulation.setBlockSize(10_000)
        simulation.setMaximumOuterSampling(samples // 10_000)
        simulation.setMaximumCoefficientOfVariation(0)
        simulation.run()
        return simulation.getResult().getProbabilityEstimate()

    compare(f"Monte Carlo, RP14, {samples / 1e6:.1f} million samples", 2, lambda d: ours(d)["pf"], theirs, RP14.pf, 5)


if __name__ == "__main__":
    print(
        "| Work | xlrel | OpenTURNS | Times faster | Target | xlrel's error | OpenTURNS' error |\n" + "|---" * 7 + "|"
    )
    gumbel()
    uniform_sum()
    form(RP8)
    form(RP14)
    rare_event()
    monte_carlo()
    design()
