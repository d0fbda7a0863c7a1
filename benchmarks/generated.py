"""Seeded limit states for FORM, each with its nearest failure by a many-start optimiser that shares no code with xlrel.

A margin is made twice: as text for xlrel, and as the ways in which it fails. A way is a list of smooth formulas that
must all be below zero, which is a problem that SLSQP solves well.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

_FUNCTIONS = {"SQRT": np.sqrt, "SIN": np.sin, "EXP": np.exp}


class Margin(NamedTuple):
    text: str
    ways: list


class Generated(NamedTuple):
    margin: Margin
    variables: list
    #: The correlation of the first two variables, which are then normal.
    rho: float = 0.0

    @property
    def correlation(self):
        return [[self.variables[0][0], self.variables[1][0], self.rho]] if self.rho else None


def plain(text):
    return Margin(text, [[text]])


def series(margins):
    return Margin(f"MIN({','.join(m.text for m in margins)})", [way for m in margins for way in m.ways])


def parallel(margins):
    ways = [sum(chosen, []) for chosen in product(*(m.ways for m in margins))]
    return Margin(f"MAX({','.join(m.text for m in margins)})", ways)


def switched(condition, yes, no):
    """A condition is its text, the ways in which it holds, and those in which it does not."""
    text, holds, fails = condition
    ways = [a + b for sides, branch in ((holds, yes), (fails, no)) for a in sides for b in branch.ways]
    return Margin(f"IF({text},{yes.text},{no.text})", ways)


def _variables(rng, size):
    """Variables of several families, and the text of each as a count of sds from its mean."""
    rows = []
    for i in range(size):
        dist = "normal" if i < 2 else str(rng.choice(["normal", "lognormal", "gumbel", "gumbel_min"]))
        mean = round(10 ** rng.uniform(0, 3), 2)
        rows.append([f"x{i + 1}", dist, mean, round(mean * rng.uniform(0.05, 0.3), 3)])
    return rows, [f"(({name}-{mean})/{sd})" for name, _, mean, sd in rows]


def _direction(rng, scores, lean=0.0):
    slopes = rng.normal(size=len(scores)) + lean
    return "(" + "+".join(f"{a:.3f}*{z}" for a, z in zip(slopes / np.linalg.norm(slopes), scores, strict=True)) + ")"


def _member(rng, scores, bend, lean=0.0, distances=(2.5, 5)):
    """A plane at some distance, bent both ways, in any unit."""
    bends = "".join(f"+{rng.uniform(-0.4, 1) * bend:.3f}*{_direction(rng, scores)}^2" for _ in range(2 * bool(bend)))
    unit = 10.0 ** rng.integers(-2, 4)
    return f"{unit}*({rng.uniform(*distances):.2f}-{_direction(rng, scores, lean)}{bends})"


def _condition(rng, scores):
    def comparison():
        left = _direction(rng, scores) if rng.random() < 0.5 else str(rng.choice(scores))
        left, limit = (f"{left}^2", rng.uniform(1, 6)) if rng.random() < 0.15 else (left, rng.uniform(0.3, 2.5))
        return f"{left}<={limit:.2f}", f"{left}-{limit:.2f}", f"{limit:.2f}-{left}"

    (text, yes, no), (other, also, nor) = comparison(), comparison()
    return [
        (text, [[yes]], [[no]]),
        (f"NOT({text})", [[no]], [[yes]]),
        (f"AND({text},{other})", [[yes, also]], [[no], [nor]]),
        (f"OR({text},{other})", [[yes], [also]], [[no, nor]]),
    ][rng.choice(4, p=[0.5, 0.2, 0.15, 0.15])]


def _rho(rng):
    return round(rng.uniform(-0.7, 0.7), 2) if rng.random() < 0.3 else 0.0


def smooth(rng):
    if rng.random() < 0.5:
        variables, scores = _variables(rng, rng.integers(2, 11))
        return Generated(plain(_member(rng, scores, 0.1)), variables, _rho(rng))
    strength = rng.uniform(250, 500)
    variables = [
        ["b", "normal", 100, rng.uniform(2, 8)],
        ["h", "normal", 200, rng.uniform(4, 16)],
        ["fy", "lognormal", strength, strength * rng.uniform(0.05, 0.2)],
        ["M", "gumbel", 6e7, 6e7 * rng.uniform(0.1, 0.4)],
        ["N", "lognormal", 1.5e6, 1.5e6 * rng.uniform(0.1, 0.5)],
    ]
    text = rng.choice(["fy-6*M/(b*h^2)-N/(b*h)", "1-4*M/(b*h^2*fy)-(N/(b*h*fy))^2"])
    return Generated(plain(str(text)), variables, _rho(rng))


def _resonance(rng):
    strength = rng.uniform(12, 50)
    variables = [
        ["R", "lognormal", strength, 0.1 * strength],
        ["F", "gumbel", 1, 0.2],
        ["fn", "lognormal", rng.uniform(2.3, 3), rng.uniform(0.1, 0.25)],
        ["fp", "normal", 2, 0.15],
        ["z", "lognormal", rng.uniform(0.03, 0.06), 0.02],
    ]
    return Generated(plain("R-F/SQRT((1-(fp/fn)^2)^2+(2*z*fp/fn)^2)"), variables)


def _damped_oscillator(rng):
    """The primary and secondary system of Der Kiureghian and De Stefano."""
    means = {"mp": 1.5, "ms": 0.01, "kp": 1, "ks": 0.01, "zp": 0.05, "zs": 0.02, "Fs": rng.uniform(12, 30), "S": 100}
    covs = (0.1, 0.1, 0.2, 0.2, 0.4, 0.5, 0.1, 0.1)
    wp, ws, za = "SQRT(kp/mp)", "SQRT(ks/ms)", "((zp+zs)/2)"
    wa = f"(({wp}+{ws})/2)"
    response = (
        f"3.14159265*S/(4*zs*{ws}^3)*{za}*zs/(zp*zs*(4*{za}^2+(({wp}-{ws})/{wa})^2)+ms/mp*{za}^2)"
        f"*(zp*{wp}^3+zs*{ws}^3)*{wp}/(4*{za}*{wa}^4)"
    )
    variables = [[name, "lognormal", mean, mean * cov] for (name, mean), cov in zip(means.items(), covs, strict=True)]
    return Generated(plain(f"Fs-3*ks*SQRT({response})"), variables)


def curved(rng):
    if (kind := rng.integers(5)) < 2:
        return (_resonance, _damped_oscillator)[kind](rng)
    variables, scores = _variables(rng, rng.integers(2, 8))
    plane, across = f"{rng.uniform(2.5, 4.5):.2f}-{_direction(rng, scores)}", _direction(rng, scores)
    texts = [
        _member(rng, scores, 2.0),
        f"{plane}+{rng.uniform(0.3, 1):.2f}*SIN({rng.uniform(1, 4):.2f}*{across})",
        f"{plane}+{rng.uniform(0.1, 3):.2f}*({across}-0.5)^4-{rng.uniform(0, 0.1):.3f}*{_direction(rng, scores)}^3",
    ]
    return Generated(plain(texts[kind - 2]), variables, _rho(rng))


def branched(rng):
    variables, scores = _variables(rng, rng.integers(2, 8))

    def tree(depth):
        if not depth:
            return plain(_member(rng, scores, rng.choice([0, 0.1]), lean=0.5))
        return switched(_condition(rng, scores), tree(rng.integers(depth)), tree(depth - 1))

    if rng.random() < 0.75:
        return Generated(tree(rng.integers(1, 4)), variables, _rho(rng))
    # As in a design sheet: one formula, with factors that each depend on a condition.
    conditions = [_condition(rng, scores) for _ in range(rng.integers(1, 4))]
    factors = [(f"{rng.uniform(0.8, 1.2):.2f}", f"{rng.uniform(0.8, 1.2):.2f}") for _ in conditions]
    form = f"{rng.uniform(3.5, 5):.2f}*{{}}-{_direction(rng, scores)}"
    text = form.format("*".join(f"IF({c[0]},{yes},{no})" for c, (yes, no) in zip(conditions, factors, strict=True)))
    sides = [
        [(way, factor) for ways, factor in zip(condition[1:], pair, strict=True) for way in ways]
        for condition, pair in zip(conditions, factors, strict=True)
    ]
    ways = [
        [*(limit for way, _ in chosen for limit in way), form.format("*".join(factor for _, factor in chosen))]
        for chosen in product(*sides)
    ]
    return Generated(Margin(text, ways), variables, _rho(rng))


def system(rng):
    variables, scores = _variables(rng, rng.integers(3, 9))

    def member():
        return plain(_member(rng, scores, rng.choice([0, 0.1, 0.3]), lean=0.7, distances=(2, 4)))

    def part():
        return switched(_condition(rng, scores), member(), member()) if rng.random() < 0.1 else member()

    outer, inner = (series, parallel) if rng.random() < 0.65 else (parallel, series)
    groups = [inner([part() for _ in range(rng.integers(1, 4))]) for _ in range(rng.integers(2, 4))]
    return Generated(outer(groups), variables, _rho(rng))


KINDS = {"smooth": smooth, "strongly curved": curved, "branched": branched, "series and parallel": system}


def generate(kind, seed):
    """A problem that is safe with its variables at their medians."""
    rng = np.random.default_rng([list(KINDS).index(kind), seed])
    while True:
        problem = KINDS[kind](rng)
        origin = np.zeros((len(problem.variables), 1))
        if all(_limits(problem, way)(origin).max() > 0 for way in problem.margin.ways):
            return problem


def _value(dist, mean, sd, z):
    if dist == "normal":
        return mean + sd * z
    if dist == "lognormal":
        variance = np.log1p((sd / mean) ** 2)
        return mean * np.exp(np.sqrt(variance) * z - variance / 2)
    side = 1 if dist == "gumbel" else -1
    return mean - side * sd * np.sqrt(6) / np.pi * (np.log(-special.log_ndtr(side * z)) + np.euler_gamma)


def _limits(problem, way):
    """The way's formulas, which this file wrote, as a function of columns of independent standard normal values."""
    code = compile(f"[{','.join(way)}]".replace("^", "**"), "way", "eval")

    def limits(u):
        z = [u[0], problem.rho * u[0] + np.sqrt(1 - problem.rho**2) * u[1], *u[2:]]
        values = {name: _value(*law, score) for (name, *law), score in zip(problem.variables, z, strict=True)}
        return np.array(eval(code, _FUNCTIONS | values))

    return limits


@np.errstate(all="ignore")
def nearest_failure(problem, starts=24):
    """The least distance at which SLSQP ends on a failure, over every way and start; infinite if it never does."""
    size, rng, best = len(problem.variables), np.random.default_rng(0), np.inf
    steps = 1e-6 * np.hstack([np.eye(size), -np.eye(size)])
    for way in problem.margin.ways:
        limits = _limits(problem, way)

        def slopes(u, limits=limits):
            values = limits(u[:, None] + steps)
            return (values[:, :size] - values[:, size:]) / 2e-6

        for start in rng.normal(size=(starts, size)) * np.linspace(0.3, 3, starts)[:, None]:
            units = np.linalg.norm(slopes(start), axis=1)
            failing = {
                "type": "ineq",
                "fun": lambda u, limits=limits, units=units: -limits(u[:, None])[:, 0] / units,
                "jac": lambda u, slopes=slopes, units=units: -slopes(u) / units[:, None],
            }
            options = {"maxiter": 100, "ftol": 1e-11}
            u = optimize.minimize(lambda u: (u @ u / 2, u), start, jac=True, constraints=failing, options=options).x
            if np.all(limits(u[:, None])[:, 0] <= 1e-7 * np.linalg.norm(slopes(u), axis=1)):
                best = min(best, float(np.linalg.norm(u)))
    return best


@np.errstate(all="ignore")
def fails_beside(problem, values):
    """Whether the point with these values of the variables is, to 1e-4 of an sd, a failure."""
    scores = [
        optimize.brentq(lambda z, law=law, x=x: _value(*law, z) - x, -37, 37)
        for (_, *law), x in zip(problem.variables, values, strict=True)
    ]
    u = np.array([scores[0], (scores[1] - problem.rho * scores[0]) / np.sqrt(1 - problem.rho**2), *scores[2:]])
    around = u[:, None] + 1e-4 * np.hstack([np.eye(len(u)), -np.eye(len(u))])
    return any((_limits(problem, way)(around).min(axis=1) < 0).all() for way in problem.margin.ways)
