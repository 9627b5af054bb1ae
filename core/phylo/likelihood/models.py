"""A whole model of evolution, and its name, such as `GTR+F+I+G4` or `LG+G4{0.8}`."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.likelihood.rates import LEAST_SHAPE, MOST_SHAPE, RateVariation
from aligndesk.core.phylo.likelihood.substitution import (
    RATE_CLASSES,
    Substitution,
    protein_matrices,
)
from aligndesk.core.runtime.arrays import F64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted

MOST_CATEGORIES = 16

_SYNONYMS = {
    "JC69": "JC",
    "K80": "K2P",
    "HKY85": "HKY",
    "TN93": "TN",
    "TRN": "TN",
    "TNEF": "TNe",
    "K81": "K3P",
    "K81U": "K3Pu",
    "TPM1": "K3P",
    "TIM1": "TIM",
    "MTREV24": "mtREV",
}
_TERM = re.compile(r"([^{}]+)(?:\{([^{}]*)\})?")


@dataclass(frozen=True, eq=False)
class Model:
    substitution: Substitution
    variation: RateVariation
    speed: float = 1.0
    """A partition's rate, by which it multiplies the tree's branch lengths."""
    variable_only: bool = False
    """+ASC: the constant columns were left out, as in an alignment of SNPs."""

    @property
    def name(self) -> str:
        matrix = self.substitution
        return matrix.name + matrix.tag + "+ASC" * self.variable_only + self.variation.name

    @property
    def parameter_count(self) -> int:
        return self.substitution.parameter_count + self.variation.parameter_count

    def for_data(self, frequencies: F64x1) -> Model:
        """The same model with the alignment's frequencies, if it counts them."""
        if not self.substitution.counted:
            return self
        return replace(self, substitution=replace(self.substitution, frequencies=frequencies))

    def starting_from(self, fitted: Model, speed: float) -> Model:
        """This model with the values of another of the same form, which it may still change."""
        given = fitted.substitution
        matrix = replace(
            self.substitution, exchanges=given.exchanges, frequencies=given.frequencies
        )
        variation = replace(fitted.variation, fixed=self.variation.fixed)
        return replace(self, substitution=matrix, variation=variation, speed=speed)

    def with_values(self) -> str:
        """A name that fixes every parameter, which `parse_model` and IQ-TREE both read."""
        matrix, variation = self.substitution, self.variation
        text = matrix.name
        if matrix.name in RATE_CLASSES and matrix.classes.any():
            text += _braced(matrix.exchanges[np.unique(matrix.classes, return_index=True)[1][1:]])
        text += matrix.tag if matrix.tag in ("", "+FQ") else "+F" + _braced(matrix.frequencies)
        if matrix.name in RATE_CLASSES and not matrix.tag:
            text += "+FQ"  # which IQ-TREE 2.0 does not assume for TPM2 and TPM3
        text += "+ASC" * self.variable_only
        if variation.invariant:
            text += "+I" + _braced([variation.invariant])
        if variation.kind == "G":
            text += f"+G{variation.count}" + _braced([variation.shape])
        if variation.kind == "R":
            order, variable = np.argsort(variation.rates), 1 - variation.invariant
            pairs = np.column_stack([variation.shares / variable, variation.rates * variable])
            text += f"+R{variation.count}" + _braced(pairs[order].ravel())
        return text


def _braced(values: Any) -> str:
    return "{" + ",".join(f"{value:.8g}" for value in values) + "}"


def matrix_names(alphabet: Alphabet) -> list[str]:
    return list(RATE_CLASSES if alphabet.is_nucleotide else protein_matrices())


def names_a_matrix(text: str) -> bool:
    """Whether the text starts as a model does, for nucleotides or for proteins."""
    known = {name.upper() for name in (*RATE_CLASSES, *protein_matrices(), *_SYNONYMS)}
    return re.split("[+{]", text)[0].strip().upper() in known


def parse_model(text: str, alphabet: Alphabet) -> Model:
    """The model of a name in IQ-TREE's syntax, in any case. Values in braces are kept fixed."""
    terms = [_TERM.fullmatch(term) for term in re.split(r"\+(?![^{]*\})", "".join(text.split()))]
    try:
        if not all(terms):
            raise AlignDeskError("it is not a matrix followed by terms such as +F, +I or +G4")
        (name, values), *rest = [(term[1], _numbers(term[2])) for term in terms if term]
        model = Model(_matrix(name, values, alphabet), RateVariation())
        for name, values in rest:
            model = _with_term(model, name.upper(), values)
        if model.variable_only and model.variation.invariant:
            raise AlignDeskError("+ASC means that no column is invariant, so it excludes +I")
    except AlignDeskError as error:
        raise AlignDeskError(f"The model {text!r} cannot be used: {error}.") from None
    return model


def _numbers(text: str | None) -> F64x1 | None:
    if text is None:
        return None
    try:
        values = np.array(re.split("[,/]", text), np.float64)
    except ValueError:
        raise AlignDeskError(f"{{{text}}} is not a list of numbers") from None
    if not ((values >= 1e-30) & (values <= 1e30)).all():
        raise AlignDeskError(f"the values in {{{text}}} must be positive")
    return values


def _expect(values: F64x1, count: int, term: str) -> F64x1:
    if len(values) != count:
        raise AlignDeskError(f"{term} takes {counted(count, 'value')}, not {len(values)}")
    return values


def _matrix(name: str, values: F64x1 | None, alphabet: Alphabet) -> Substitution:
    known = {each.upper(): each for each in matrix_names(alphabet)}
    wanted = _SYNONYMS.get(name.upper(), name).upper()
    if wanted not in known:
        raise AlignDeskError(
            f"there is no matrix {name} for {alphabet.title} sequences; "
            f"choose from {', '.join(known.values())}"
        )
    matrix = Substitution.named(known[wanted])
    if values is None:
        return matrix
    if matrix.fixed:
        raise AlignDeskError(f"{matrix.name} takes no values")
    if len(values) == 6 == matrix.classes.max() + 1:  # G–T may be given too
        values = values[:5] / values[5]
    rates = np.append(1, _expect(values, int(matrix.classes.max()), matrix.name))
    return replace(matrix, exchanges=rates[matrix.classes], fixed=True)


def _with_term(model: Model, term: str, values: F64x1 | None) -> Model:
    matrix, variation = model.substitution, model.variation
    size = len(matrix.frequencies)
    if term in ("F", "FU") and values is not None:
        given = _expect(values, size, "+F") / values.sum()
        matrix = replace(matrix, frequencies=given, counted=False, tag="+FU")
    elif term in ("F", "FC"):
        matrix = replace(matrix, counted=True, tag="+F")
    elif term == "FU":
        matrix = replace(matrix, counted=False, tag="+FU")
    elif term == "FO" and values is None:
        matrix = replace(matrix, counted=True, tag="+FO")
    elif term == "ASC" and values is None:
        return replace(model, variable_only=True)
    elif term in ("FQ", "FE") and values is None:
        matrix = replace(matrix, frequencies=np.full(size, 1 / size), counted=False, tag="+FQ")
    elif term in ("FO", "FQ", "FE", "ASC"):
        raise AlignDeskError(f"+{term} takes no values")
    elif term == "I":
        share = 0.2 if values is None else float(_expect(values, 1, "+I")[0])
        if share >= 1:
            raise AlignDeskError("the share of invariant sites must be below 1")
        variation = replace(variation, invariant=share)
    elif found := re.fullmatch(r"([GR])(\d{0,4})", term):
        if variation.kind:
            raise AlignDeskError("it may have only one of +G and +R")
        chosen = _categories(found[1], int(found[2] or 4), values)
        variation = replace(chosen, invariant=variation.invariant, fixed=variation.fixed)
    else:
        raise AlignDeskError(f"+{term} is none of +F, +FO, +FQ, +I, +G, +R and +ASC")
    if values is not None and term[0] != "F":
        variation = replace(variation, fixed=variation.fixed + term[0])
    return replace(model, substitution=matrix, variation=variation)


def _categories(kind: str, count: int, values: F64x1 | None) -> RateVariation:
    if not 2 <= count <= MOST_CATEGORIES:
        raise AlignDeskError(f"+{kind} takes 2 to {MOST_CATEGORIES} categories, not {count}")
    if values is None:
        return RateVariation("G", count) if kind == "G" else RateVariation.free(count)
    if kind == "R":
        shares, rates = _expect(values, 2 * count, f"+R{count}").reshape(-1, 2).T
        return RateVariation("R", count, free_shares=shares, free_rates=rates)
    shape = float(_expect(values, 1, "+G")[0])
    if not LEAST_SHAPE <= shape <= MOST_SHAPE:
        raise AlignDeskError(f"the gamma shape must be between {LEAST_SHAPE} and {MOST_SHAPE:,g}")
    return RateVariation("G", count, shape=shape)
