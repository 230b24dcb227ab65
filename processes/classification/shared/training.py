"""From training data or saved signatures to a classifier."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from isolume.core.classification.likelihood import REJECTED, MaxLikelihood
from isolume.core.classification.signatures import Signature, fit_signatures, independent_features
from isolume.core.classification.validation import hold_out
from isolume.core.errors import AssumptionError, InvalidParameterError
from isolume.core.evaluation.accuracy import confusion_matrix
from isolume.core.evaluation.separability import SEPARABLE, transformed_divergence
from isolume.processes.classification.shared.features import Stack, stack_of
from isolume.processes.classification.shared.inputs import ClassifierInputs
from isolume.processes.classification.shared.labels import Labels, open_labels
from isolume.processes.classification.shared.legends import UNCLASSIFIED, Class, class_name, listed, name_key, numbered
from isolume.processes.classification.shared.pixels import LabelledPixels, labelled_pixels
from isolume.processes.classification.shared.reports import describe_accuracy
from isolume.processes.classification.shared.signature_files import SignatureSet, read_signatures, stack_for
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene

_PIXELS_A_FEATURE = 10
_POOR_ACCURACY = 0.8


@dataclass(frozen=True)
class Trained:
    """A classifier, the features that it takes, and what the report says of it."""

    stack: Stack
    saved: SignatureSet
    classifier: MaxLikelihood
    report: dict[str, Any] = field(default_factory=dict)
    parents: Sequence[Scene] = ()
    """Besides the images: a raster of training data."""


def prepare_classifiers(context: Context, inputs: ClassifierInputs, stacks: Sequence[Sequence[Scene]]) -> list[Trained]:
    """One for each stack of dates, all on one grid: from `signatures`, or else trained on that stack itself."""
    if (inputs.training is None) == (inputs.signatures is None):
        raise InvalidParameterError("give either training or signatures, and not both", "training")
    if inputs.training is None:
        saved = read_signatures(context, inputs.signatures)
        if inputs.groups or not {name.lower() for name in inputs.indices or ()} <= {*saved.indices, *saved.features}:
            name = "groups" if inputs.groups else "indices"
            raise InvalidParameterError("signatures fix their classes and features; give this when training", name)
        classifier = _classifier(inputs, saved.signatures, saved.legend)
        return [Trained(stack_for(context, saved, scenes), saved, classifier) for scenes in stacks]
    labels = open_labels(context, inputs.training, inputs, stacks[0][0].grid, "training")
    return [_train(context, inputs, stack_of(context, scenes, inputs.indices), labels) for scenes in stacks]


def _train(context: Context, inputs: ClassifierInputs, stack: Stack, labels: Labels) -> Trained:
    stack, pixels = without_redundant(context, stack, labelled_pixels(context, stack, labels))
    legend, names = numbered(labels.classes), [each.name for each in labels.classes]
    signatures = checked_signatures(context, pixels, names, stack.title)
    pixels = pixels.take(np.isin(pixels.labels, [names.index(each.name) for each in signatures]))
    report: dict[str, Any] = {"class_field": labels.class_field, "accuracy": None}
    held, by_pixel = _held_out(inputs, pixels, labels)
    partial = fit_signatures(pixels.values[:, ~held], pixels.labels[~held], names) if held.any() else []
    if len(partial) == len(signatures):
        tested = [each.name for each in signatures] + [UNCLASSIFIED] * (inputs.threshold > 0)
        found = _classifier(inputs, partial, legend)(pixels.values[:, held])
        actual = np.searchsorted(np.unique(pixels.labels), pixels.labels[held])
        matrix = confusion_matrix(np.where(found == REJECTED, len(partial), found), actual, len(tested))
        report["accuracy"] = described = describe_accuracy(tested, matrix)
        described["split_by_pixel"] = by_pixel
        report |= {key: described[key] for key in ("overall_accuracy", "kappa")}
        signatures = signatures if inputs.refit else partial
        if described["overall_accuracy"] < _POOR_ACCURACY - inputs.threshold:
            context.warn(
                "low-accuracy",
                f"Only {described['overall_accuracy']:.0%} of the training pixels that were kept back are classified "
                f"rightly in {stack.title}. Check their labels, split classes that look unlike, or add dates.",
            )
    elif inputs.test_fraction:
        context.warn("not-tested", "A class has too few pixels to keep any back, so accuracy was not measured.")
    warn_of_overlap(context, signatures, stack.title)
    saved = SignatureSet.of(stack, legend, signatures)
    return Trained(
        stack, saved, _classifier(inputs, signatures, legend), report, [labels.raster] if labels.raster else []
    )


def _held_out(inputs: ClassifierInputs, pixels: LabelledPixels, labels: Labels) -> tuple[np.ndarray, list[str]]:
    """The pixels to test on, and the classes that were split by pixel: those with too few sites to do without one."""
    held, by_pixel = hold_out(
        pixels.labels,
        pixels.sites if inputs.split == "polygon" else None,
        pixels.rows,
        pixels.cols,
        share=inputs.test_fraction,
        min_kept=2 * len(pixels.values) + 1,
        seed=inputs.seed,
    )
    return held, [labels.classes[label].name for label in by_pixel]


def without_redundant(context: Context, stack: Stack, pixels: LabelledPixels) -> tuple[Stack, LabelledPixels]:
    """Without features that would make every covariance singular."""
    kept = independent_features(pixels.values)
    if not kept:
        raise AssumptionError(f"all the labelled pixels of {stack.title} are alike, so no class differs.", "training")
    if len(kept) == len(stack.names) or pixels.labels.size <= len(stack.names):
        return stack, pixels
    context.warn(
        "redundant-features",
        f"{listed(name for index, name in enumerate(stack.names) if index not in kept)}: constant, or a linear mix of "
        "other features, as the Tasseled Cap is of its bands. Left out, since that makes covariances singular.",
    )
    return stack.select([stack.names[index] for index in kept]), replace(pixels, values=pixels.values[kept])


def checked_signatures(
    context: Context, pixels: LabelledPixels, names: Sequence[str], title: str, least: int = 2
) -> list[Signature]:
    """Names each class that is left out, thin or singular, and refuses if fewer than `least` remain."""
    features = len(pixels.values)
    signatures = fit_signatures(pixels.values, pixels.labels, names)
    counts = dict(zip(names, np.bincount(pixels.labels, minlength=len(names)).tolist(), strict=True))
    absent = listed(f"{name} ({count})" for name, count in counts.items() if count <= features)
    shortage = f"too few usable pixels in {title}: {absent}. With {features} features a class needs {features + 1}"
    advice = "Add training data, use fewer `bands`, or set mask=none if it lies on cloud or snow."
    if len(signatures) < least:
        cause = f"these classes have {shortage}. {advice}" if absent else f"it has only the class {listed(names)}."
        raise AssumptionError(f"at least {least} classes are needed, but {cause}", "training")
    if absent:
        context.warn(
            "class-dropped", f"These classes have {shortage}. Their ground is mapped as other classes. {advice}"
        )
    if thin := [f"{each.name} ({each.pixels})" for each in signatures if each.pixels < _PIXELS_A_FEATURE * features]:
        context.warn(
            "few-training-pixels",
            f"These classes have too few pixels in {title} for a reliable covariance: {listed(thin)}. "
            f"Give each at least {_PIXELS_A_FEATURE * features}, or use fewer `bands`.",
        )
    if singular := [each.name for each in signatures if each.widened]:
        context.warn(
            "singular-covariance",
            f"The covariance of {listed(singular)} is singular in {title}: some feature does not vary there. It was "
            "widened slightly, but the class may be mapped too narrowly. Add more varied training data.",
        )
    return signatures


def warn_of_overlap(context: Context, signatures: Sequence[Signature], title: str) -> None:
    pairs = itertools.combinations(signatures, 2)
    measured = sorted((transformed_divergence(first, second), first.name, second.name) for first, second in pairs)
    if poor := [f"{first} and {second} ({value:.2f})" for value, first, second in measured if value < SEPARABLE]:
        context.warn(
            "poor-separability",
            f"These classes will be confused in {title}, since their transformed divergence is under {SEPARABLE}: "
            f"{listed(poor, 6)}. Join them with `groups`, or add dates or indices.",
        )


def _classifier(inputs: ClassifierInputs, signatures: Sequence[Signature], legend: Sequence[Class]) -> MaxLikelihood:
    if isinstance(inputs.priors, str):
        priors = [float(each.pixels) if inputs.priors == "proportional" else 1.0 for each in signatures]
        return MaxLikelihood.of(signatures, priors, inputs.threshold)
    given = {name_key(class_name(name)): weight for name, weight in inputs.priors.items()}
    if unknown := given.keys() - {each.key for each in legend}:
        there = listed(each.name for each in legend)
        raise InvalidParameterError(f"there is no class {min(unknown)!r}; there are {there}", "priors")
    if missing := [each.name for each in signatures if name_key(each.name) not in given]:
        raise InvalidParameterError(f"give one for each class; {listed(missing)} has none", "priors")
    return MaxLikelihood.of(signatures, [given[name_key(each.name)] for each in signatures], inputs.threshold)
