"""A strength R against a load S: the probability of R < S and its reliability index."""

from functools import partial

import numpy as np
from scipy import special

from xlrel.arrays import Array, Floats, Mask, flatten, in_blocks, solve
from xlrel.errors import non_negative, open_probability, require
from xlrel.probability import nataf, quick_overlap
from xlrel.probability.distributions import FAMILIES, Distribution, Lognormal, Normal, check
from xlrel.probability.overlap import overlap_beta

_BLOCK = 256
# Outside these, a probability does not hold all the digits of its index.
_SMALLEST_QUICK_PF, _LARGEST_QUICK_PF = 1e-290, 0.99
# Nearly every answer lies in the first, whose ends are cheap to integrate.
_LOG_RATIO_BRACKETS = ((-2.5, 0.5), (-9.0, 4.0), (-80.0, 80.0))


def beta(
    mean_r: Floats,
    sd_r: Floats,
    mean_s: Floats,
    sd_s: Floats,
    dist_r: str = "normal",
    dist_s: str = "normal",
    rho: Floats = 0.0,
) -> Floats:
    """The signed index −Φ⁻¹(P(R < S)); infinite where failure is impossible or certain.

    For two normal variables it is Cornell's index: Chichulin and Chichulina, eq. (8).
    """
    if dist_r == dist_s == "normal":
        _check(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho)
        with np.errstate(all="ignore"):
            return _cornell(mean_r - mean_s, sd_r, sd_s, rho)
    quick = _quick_pf(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho)
    serves = (quick > _SMALLEST_QUICK_PF) & (quick < _LARGEST_QUICK_PF)
    if isinstance(quick, float) and serves:
        return 0.0 - special.ndtri(quick)
    left = np.logical_not(serves)
    return np.where(left, _beta(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho, left), 0.0 - special.ndtri(quick))


def _check(mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats, dist_r: str, dist_s: str, rho: Floats) -> None:
    check(dist_r, mean_r, sd_r, "mean_r", "sd_r")
    check(dist_s, mean_s, sd_s, "mean_s", "sd_s")
    require((rho >= -1) & (rho <= 1), "rho is {rho:.10g}, but it must be from -1 to 1.", rho=rho)


@np.errstate(all="ignore")
def _beta(
    mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats, dist_r: str, dist_s: str, rho: Floats, wanted: Mask
) -> Array:
    """In normal scores, which serve for any arguments. Only the elements that are wanted mean anything."""
    _check(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho)
    shape, (mr, sr, ms, ss, r) = flatten(mean_r, sd_r, mean_s, sd_s, rho)
    result = np.where(mr >= ms, np.inf, -np.inf)
    if (rows := (sr > 0) & (ss == 0)).any():
        result[rows] = -FAMILIES[dist_r](mr[rows], sr[rows]).score(ms[rows])
    if (rows := (sr == 0) & (ss > 0)).any():
        result[rows] = FAMILIES[dist_s](ms[rows], ss[rows]).score(mr[rows])
    if (rows := (sr > 0) & (ss > 0) & np.ravel(wanted)).any():
        both = partial(_both_random, dist_r, dist_s)
        result[rows] = in_blocks(both, _BLOCK, mr[rows], sr[rows], ms[rows], ss[rows], r[rows])
    require(
        ~np.isnan(result),
        "mean_r {r:.10g} and mean_s {s:.10g} are too far apart, or their sds too small, to integrate: "
        "use an sd of 0 for a value that hardly varies.",
        r=mr,
        s=ms,
    )
    return result.reshape(shape)


def pf(
    mean_r: Floats,
    sd_r: Floats,
    mean_s: Floats,
    sd_s: Floats,
    dist_r: str = "normal",
    dist_s: str = "normal",
    rho: Floats = 0.0,
) -> Floats:
    """P(R < S). `rho` is the Pearson correlation of R and S, joined by a normal copula."""
    if dist_r == dist_s == "normal":
        return special.ndtr(-beta(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho))
    quick = _quick_pf(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho)
    if isinstance(quick, float) and quick >= 0:
        return np.float64(quick)
    left = np.isnan(quick)
    return np.where(left, special.ndtr(-_beta(mean_r, sd_r, mean_s, sd_s, dist_r, dist_s, rho, left)), quick)


@np.errstate(all="ignore")
def _quick_pf(
    mean_r: Floats, sd_r: Floats, mean_s: Floats, sd_s: Floats, dist_r: str, dist_s: str, rho: Floats
) -> Floats:
    """NaN where the quick rule does not serve, which takes in all bad input."""
    given = (mean_r, sd_r, mean_s, sd_s, rho)
    if {float, int, np.float64}.issuperset(map(type, given)):
        return (
            np.nan
            if rho
            else quick_overlap.one_pf(float(mean_r), float(sd_r), float(mean_s), float(sd_s), dist_r, dist_s)
        )
    shape, (mr, sr, ms, ss, r) = flatten(*given)
    return quick_overlap.pfs(mr, np.where(r == 0, sr, np.nan), ms, ss, dist_r, dist_s).reshape(shape)


def _cornell(margin: Floats, sd_r: Floats, sd_s: Floats, rho: Floats) -> Floats:
    index = margin / np.hypot(sd_r - rho * sd_s, np.sqrt((1 - rho) * (1 + rho)) * sd_s)
    # 0 / 0 is two equal constants, and R < S never happens.
    return np.fmin(index, np.inf)


def _both_random(dist_r: str, dist_s: str, mean_r: Array, sd_r: Array, mean_s: Array, sd_s: Array, rho: Array) -> Array:
    strength, load = FAMILIES[dist_r](mean_r, sd_r), FAMILIES[dist_s](mean_s, sd_s)
    if isinstance(strength, Lognormal) and isinstance(load, Lognormal):
        return _two_lognormals(strength, load, rho)
    if not rho.any():
        return overlap_beta(strength, load, rho)
    rho = _score_correlation(strength, load, rho)
    in_line = np.abs(rho) == 1
    return np.where(in_line, nataf.beta_in_line(strength, load, rho), overlap_beta(strength, load, rho * ~in_line))


_UNATTAINABLE = "rho is {rho:.10g}, but these two distributions can only have one between {low:.4g} and {high:.4g}."


def _two_lognormals(strength: Lognormal, load: Lognormal, rho: Array) -> Array:
    covs, sigmas = (strength.sd / strength.mean) * (load.sd / load.mean), strength.sigma * load.sigma
    scores = np.log1p(rho * covs) / sigmas
    low, high = nataf.inwards(np.expm1(-sigmas) / covs), nataf.inwards(np.expm1(sigmas) / covs)
    require(np.abs(scores) <= 1 + 1e-14, _UNATTAINABLE, rho=rho, low=low, high=high)
    margin = np.log(strength.mean / load.mean) + (load.sigma**2 - strength.sigma**2) / 2
    return np.asarray(_cornell(margin, strength.sigma, load.sigma, scores.clip(-1, 1)))


def _score_correlation(strength: Distribution, load: Distribution, rho: Array) -> Array:
    first, second = nataf.expansion(strength), nataf.expansion(load)
    scores = np.where(rho == 0, 0, nataf.score_correlation(first, second, rho))
    low, high = nataf.attainable(first, second)
    require(
        (np.abs(scores) < 1 - 1e-9) | (np.abs(rho) == 1) & (scores == rho), _UNATTAINABLE, rho=rho, low=low, high=high
    )
    return scores


def mean_ratio(
    target_pf: Floats, cov_r: Floats, cov_s: Floats, dist_r: str = "normal", dist_s: str = "normal"
) -> Floats:
    """The largest mean load ÷ mean strength at which P(R < S) does not exceed the target."""
    open_probability(target_pf=target_pf)
    non_negative(cov_r=cov_r, cov_s=cov_s)
    check(dist_r, 1.0, cov_r, sd_name="cov_r")
    check(dist_s, 1.0, cov_s, sd_name="cov_s")
    target = -special.ndtri(target_pf)

    def excess(log_ratio: Array, wanted: Array, vr: Array, vs: Array) -> Array:
        ratio = np.exp(log_ratio)
        return np.arctan(beta(1.0, vr, ratio, ratio * vs, dist_r, dist_s) - wanted)

    with np.errstate(all="ignore"):
        if FAMILIES[dist_r] is FAMILIES[dist_s] is Normal:
            reach_r, reach_s = 1 - (target * cov_r) ** 2, 1 - (target * cov_s) ** 2
            root = np.abs(target) * np.sqrt(np.square(cov_r) + np.square(cov_s) * reach_r)
            ratio = np.where(target >= 0, reach_r / (1 + root), (1 + root) / reach_s)
        else:
            shape, columns = flatten(target, cov_r, cov_s)
            ratios = np.full(len(columns[0]), np.nan)
            for bracket in _LOG_RATIO_BRACKETS:
                if (rows := np.isnan(ratios)).any():
                    ratios[rows] = np.exp(solve(excess, *bracket, *(column[rows] for column in columns)))
            ratio = ratios.reshape(shape)
    found = (ratio > 0) & np.isfinite(ratio)
    require(
        found | (target < 0),
        "target_pf {pf:.4g} cannot be met: with a strength cov of {cov:.4g} the part fails more often than that "
        "under no load, so lower the cov or ease the target.",
        pf=target_pf,
        cov=cov_r,
    )
    require(found, "target_pf {pf:.4g} is met by any load, so there is no largest: use a smaller one.", pf=target_pf)
    return ratio
