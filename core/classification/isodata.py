"""ISODATA clustering (Ball and Hall 1965): k-means whose clusters split, merge and dissolve."""

from dataclasses import dataclass

import numpy as np

from isolume.core.statistics.strips import strips

_STRIP = 4096
_SETTLED = 0.005


@dataclass(frozen=True)
class Clusters:
    """The clusters that ISODATA found, ordered from dark to bright. Call it to classify pixels.

    Attributes
    ----------
    origin, spread : ndarray, shape (features,)
        The mean and the standard deviation of each feature, by which it is scaled.
    centres : ndarray, shape (clusters, features)
        The centres, in standard deviations from the origin.
    """

    origin: np.ndarray
    spread: np.ndarray
    centres: np.ndarray

    @property
    def means(self) -> np.ndarray:
        """The centres (clusters, features), in the features' own units."""
        return self.origin + self.centres * self.spread

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """Return the uint8 index of the nearest centre to each pixel of `values` (features, pixels)."""
        # |z − c|² is least where z·c − |c|²/2 is greatest.
        weights = np.vstack([(self.centres / self.spread).T, -0.5 * (self.centres**2).sum(axis=1)]).astype(np.float32)
        labels = np.empty(values.shape[1], np.uint8)
        scores = np.empty((_STRIP, len(self.centres)), np.float32)
        with np.errstate(over="ignore", invalid="ignore"):
            for part, strip in strips(values, self.origin, _STRIP):
                labels[part] = np.matmul(strip.T, weights, out=scores).argmax(axis=1)[: part.stop - part.start]
        return labels


@dataclass
class History:
    """What happened in one run of ISODATA.

    Attributes
    ----------
    iterations : int
        The number of rounds.
    splits, merges, dissolved : int
        How many clusters were halved, joined, and dropped for being too small.
    converged : bool
        Whether under 0.5% of the pixels changed cluster in the last round.
    """

    iterations: int = 0
    splits: int = 0
    merges: int = 0
    dissolved: int = 0
    converged: bool = False


def fit_isodata(
    values: np.ndarray,
    classes: int,
    *,
    initial_classes: int | None = None,
    split_sd: float = 0.1,
    merge_distance: float = 0.15,
    min_share: float = 0.0005,
    max_iterations: int = 100,
) -> tuple[Clusters, History]:
    """Cluster pixels by ISODATA, which is k-means whose clusters split, merge and dissolve. Nothing in it is random.

    Parameters
    ----------
    values : ndarray, shape (features, pixels)
        The pixels, in any units. Each feature is scaled to unit variance.
    classes : int
        The most clusters that there may be.
    initial_classes : int, optional
        How many there are at the start. By default, half of `classes`.
    split_sd : float, optional
        A cluster may split if it is wider than this along its main axis. [standard deviation]
    merge_distance : float, optional
        Two clusters merge if their centres are nearer than this. [standard deviation]
    min_share : float, optional
        A cluster dissolves if it holds under this share of the pixels.
    max_iterations : int, optional
        The most rounds.

    Returns
    -------
    clusters : Clusters
        The centres. Call it on pixels to classify them.
    history : History
        The number of rounds, and whether they converged.

    References
    ----------
    Ball and Hall (1965).

    Examples
    --------
    >>> clusters, _ = fit_isodata(np.array([[1.0, 2, 3, 21, 22, 23]]), classes=2)
    >>> clusters.means.ravel().round(1), clusters(np.array([[5.0, 30.0]]))
    (array([ 2., 22.]), array([0, 1], dtype=uint8))
    """
    origin, spread = values.mean(axis=1, dtype=float), values.std(axis=1, dtype=float)
    spread[np.ptp(values, axis=1) == 0] = 1
    scaled = (values - origin[:, None]) / spread[:, None]
    smallest = max(1.0, min_share * values.shape[1])
    centres = _along_main_axis(scaled, initial_classes or (classes + 1) // 2)
    history, previous = History(), None
    while history.iterations < max_iterations and not history.converged:
        history.iterations += 1
        labels = Clusters(origin, spread, centres)(values)
        counts = np.bincount(labels, minlength=len(centres))
        kept = np.flatnonzero(counts >= min(smallest, counts.max()))
        history.dissolved += len(centres) - kept.size
        members = np.split(scaled[:, np.argsort(labels, kind="stable")], np.cumsum(counts)[:-1], axis=1)
        groups = [members[index] for index in kept]
        # Reshaping stops in time for the centres to settle, even if it would go round in a circle.
        reshaped = None
        if history.iterations <= max(0.6 * max_iterations, 1):
            reshaped = _merge(groups, classes, merge_distance, history)
            reshaped = reshaped or _split(groups, classes, split_sd, merge_distance, smallest, history)
        is_same = reshaped is None and kept.size == len(centres)
        history.converged = bool(is_same and previous is not None and np.mean(labels != previous) < _SETTLED)
        previous = labels if is_same else None
        centres = np.array([group.mean(axis=1) for group in reshaped or groups])
    centres = centres[np.unique(Clusters(origin, spread, centres)(values))]
    return Clusters(origin, spread, centres[np.argsort(centres.sum(axis=1))]), history


def _main_axis(pixels: np.ndarray) -> tuple[float, np.ndarray]:
    """The standard deviation along the main axis, and each pixel's place on it."""
    centred = pixels - pixels.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(centred @ centred.T / pixels.shape[1])
    return float(np.sqrt(max(variances[-1], 0))), axes[:, -1] @ centred


def _along_main_axis(pixels: np.ndarray, count: int) -> np.ndarray:
    parts = np.array_split(np.argsort(_main_axis(pixels)[1], kind="stable"), min(count, pixels.shape[1]))
    return np.array([pixels[:, part].mean(axis=1) for part in parts])


def _gaps(groups: list[np.ndarray]) -> np.ndarray:
    """The distance between each two centres, once; infinite elsewhere."""
    centres = np.array([group.mean(axis=1) for group in groups])
    gaps = np.linalg.norm(centres[:, None] - centres, axis=2)
    gaps[np.tril_indices(len(groups))] = np.inf
    return gaps


def _merge(groups: list[np.ndarray], classes: int, distance: float, history: History) -> list[np.ndarray] | None:
    """Join the nearest pairs, while they are too near or too many. A cluster joins once in a round."""
    gaps = _gaps(groups)
    left = dict(enumerate(groups))
    joined: list[np.ndarray] = []
    while gaps.min() < (np.inf if len(left) + len(joined) > classes else distance):
        first, second = divmod(int(gaps.argmin()), len(groups))
        joined.append(np.hstack([left.pop(first), left.pop(second)]))
        gaps[[first, second]] = gaps[:, [first, second]] = np.inf
    history.merges += len(joined)
    return [*left.values(), *joined] if joined else None


def _split(
    groups: list[np.ndarray], classes: int, widest: float, nearest: float, smallest: float, history: History
) -> list[np.ndarray] | None:
    """Halve the wide clusters, best first. With no room left, a pair merges to make room if that is a gain."""
    options = []
    for index, group in enumerate(groups):
        width, places = _main_axis(group)
        low, high = group[:, places <= 0], group[:, places > 0]
        if width > widest and min(low.shape[1], high.shape[1]) >= smallest:
            gap = np.linalg.norm(low.mean(axis=1) - high.mean(axis=1))
            if gap > nearest:
                options.append((gap**2 * low.shape[1] * high.shape[1] / group.shape[1], index, [low, high]))
    options.sort(key=lambda option: -option[0])
    # A few at a time, so that a half which is still wide gets its turn before a narrow cluster does.
    chosen = options[: min(classes - len(groups), 1 + len(groups) // 4)]
    left, made = dict(enumerate(groups)), []
    if options and not chosen and len(groups) > 2:
        gain, index, _ = options[0]
        sizes = np.array([group.shape[1] for group in groups], float)
        costs = _gaps(groups) ** 2 * np.outer(sizes, sizes) / np.add.outer(sizes, sizes)  # Ward's
        costs[index] = costs[:, index] = np.inf
        if 1.5 * costs.min() < gain:
            made.append(np.hstack([left.pop(member) for member in divmod(int(costs.argmin()), len(groups))]))
            history.merges += 1
            chosen = options[:1]
    for _, index, halves in chosen:
        del left[index]
        made += halves
    history.splits += len(chosen)
    return [*left.values(), *made] if made else None
