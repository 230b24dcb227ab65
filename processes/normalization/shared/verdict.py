"""The verdict of `isolume.core.normalization` on a survey of scenes, and the warnings that tell of its problems."""

from collections.abc import Mapping

import numpy as np

from isolume.core.errors import Notice
from isolume.core.normalization.checks import Problem, Problems
from isolume.core.normalization.verdict import (
    JudgedPixels,
    hold_out,
    judge_date,
    pair_slopes,
    series_qd,
    stable_share,
    verdict_of,
)
from isolume.processes.normalization.shared.fits import DateFit
from isolume.processes.normalization.shared.sample import Survey

__all__ = [
    "HeldOutPixels",
    "causes_of",
    "judge_date",
    "notices_of",
    "pair_slopes",
    "series_qd",
    "stable_share",
    "verdict_of",
]

_MAX_CAUSES = 3
_TRY = "Try {other}."
_OTHER_SEASON = "Use dates of one season, mask the changing ground, or correct each scene with dos3."
_MESSAGES = {
    "few-pifs": (
        "Too few PIFs were found in {bands} for a line to be trusted.",
        "Use more PIFs or a larger overlap, or try {other}.",
    ),
    "narrow-range": (
        "The PIFs span too narrow a range of values in {bands} to fix a gain.",
        "They must include dark and bright ground: use a larger area, or try {other}.",
    ),
    "scattered-pifs": ("The PIFs scatter too widely in {bands} for a line: they are not invariant.", _TRY),
    "negative-gain": (
        "The gain is negative in {bands}: the pixels taken as PIFs fall where the reference rises, as crops do "
        "between seasons.",
        "Those bands were not normalized.",
        "Try {other}, or correct each scene with dos3.",
    ),
    "absurd-gain": (
        "The gain is absurd in {bands}: the PIFs are cloud, changed ground or all alike.",
        "Those bands were not normalized.",
        "Try {other}, or correct each scene with dos3.",
    ),
    "no-stable-ground": (
        "No stable ground was found in {bands}, so nothing shows that the result is right: most of the ground has "
        "changed, or is all alike, or the scenes do not line up.",
        _OTHER_SEASON,
    ),
    "little-stable-ground": (
        "Only {bands} of the clear ground is stable, where relative normalization assumes that most is: crops, season"
        " or unflagged cloud have changed the rest.",
        _OTHER_SEASON,
    ),
    "worse-than-input": (
        "Stable ground agrees less with the reference than it did before in {bands}: change or unflagged cloud has "
        "driven the fit.",
        _TRY,
    ),
    "poor-fit": (
        "Stable ground still differs from the reference in {bands}: change or unflagged cloud has biased the fit.",
        _TRY,
    ),
}


class HeldOutPixels(JudgedPixels):
    """The pixels of a survey that are kept for the verdict."""

    @classmethod
    def of(cls, survey: Survey, reference: int, pool: np.ndarray, fits: Mapping[int, DateFit]) -> "HeldOutPixels":
        maps = {date: [band.map for band in fit.bands] for date, fit in fits.items()}
        return cls(**vars(hold_out(survey.values, survey.usable, reference, pool, maps)))


def notices_of(problems: Problems, scene_name: str, other: str) -> list[Notice]:
    """One warning for each problem of a scene. `other` names the methods to try."""
    return [
        Notice(code, f"{scene_name}: {' '.join(sentences)}") for code, sentences in _explained(problems, other).items()
    ]


def causes_of(problems: Problems, other: str) -> str:
    """The first few problems as the text of a refusal. Advice that several share is given once."""
    explained = list(_explained(problems, other).values())[:_MAX_CAUSES]
    return " ".join(dict.fromkeys(sentence for sentences in explained for sentence in sentences))


def _explained(problems: Problems, other: str) -> dict[str, list[str]]:
    return {
        code: [sentence.format(bands=", ".join(bands), other=other) for sentence in sentences]
        for code, sentences in _MESSAGES.items()
        if (bands := problems.get(Problem(code)))
    }
