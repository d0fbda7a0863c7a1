"""xlrel beside OpenTURNS in one process, model set-up included, with the error of each."""

import numpy as np
import openturns as ot
import oracles
from problems import RP8, RP14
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


def form(problem):
    def theirs(shift):
        joint, event = their_event(problem, shift)
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        search = ot.FORM(solver, event)
        search.run()
        return search.getResult().getHasoferReliabilityIndex()

    def ours(shift):
        return udfs.REL_FORM(problem.margin, shifted(problem, shift), "beta")

    compare(f"REL_FORM, {problem.name}", 3, ours, theirs, problem.form_beta, 100)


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
    monte_carlo()
