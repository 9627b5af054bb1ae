"""A whole maximum-likelihood analysis: starting tree, model choice, search and supports."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.likelihood.ascertainment import correction
from aligndesk.core.phylo.likelihood.dataset import Dataset, PartitionData, variable_columns
from aligndesk.core.phylo.likelihood.exact import site_likelihoods
from aligndesk.core.phylo.likelihood.fitting import Estimate
from aligndesk.core.phylo.likelihood.models import Model, parse_model
from aligndesk.core.phylo.likelihood.options import LikelihoodOptions, terms_of_choice
from aligndesk.core.phylo.likelihood.search import Search
from aligndesk.core.phylo.likelihood.selection import Candidate, rank_models
from aligndesk.core.phylo.likelihood.supports import sh_alrt, ultrafast_bootstrap
from aligndesk.core.phylo.likelihood.topology import Topology, rooted
from aligndesk.core.phylo.method import Preview, TreeResult
from aligndesk.core.phylo.partitions import Partition
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

_FINAL_TOLERANCE = 0.001


class Analysis:
    def __init__(
        self,
        alignment: Alignment,
        partitions: Sequence[Partition],
        options: LikelihoodOptions,
        task: Task,
        preview: Preview | None = None,
    ) -> None:
        self._options, self._task, self._preview = options, task, preview
        terms = terms_of_choice(options.model)
        if terms is None:
            partitions = [each._replace(model=options.model) for each in partitions]
        default = ("GTR+G" if alignment.alphabet.is_nucleotide else "LG+G") + (terms or "")

        def model_of(partition: Partition) -> Model:
            return parse_model(partition.model or default, alignment.alphabet)

        partitions = [
            variable_columns(alignment, each, task) if model_of(each).variable_only else each
            for each in partitions
        ]
        self._data = data = Dataset(alignment, partitions, task, options.keeps_topology)
        self._open = [at for at, each in enumerate(data.partitions) if not each.partition.model]
        self._models = self._for_data([model_of(each.partition) for each in data.partitions])
        self._tables: dict[str, list[dict[str, Any]]] = {}  # of the models tried, by partition
        cells = sum(
            p.codes.size * m.variation.count for p, m in zip(data.parts, self._models, strict=True)
        )
        # Two messages for each row, in floats of four bytes, if two thirds of the categories count.
        require_memory(
            cells * (alignment.alphabet.size + 1) * 16 // 3, "This maximum-likelihood search"
        )
        self._search = Search(data.parts, options.seed, task, self._show)

    def run(self, start: Tree | None) -> TreeResult:
        options, search, task = self._options, self._search, self._task
        share = 0.4 if options.bootstrap else 0.9 if options.alrt else 1.0
        task.report(0, "Building a starting tree")
        if start is not None:
            self._check_leaves(start)
        tree = self._starting_tree(start)
        search.lengths_are_fixed = options.fixed_lengths
        movable = not options.keeps_topology and self._data.leaf_count > 3
        search.fit(tree, self._models, 2.0 if movable else 0.05)
        if movable:
            search.climb(search.narrow, 0.1, rounds=2)
        if self._open:
            self._choose_models(task.part(0.05 * share, 0.3 * share, "Choosing a model"))
        if movable:
            task.report(0.3 * share, "Searching")
            search.climb(search.wide, 0.05)
            if not options.fast:
                search.explore(task.part(0.35 * share, share))
        search.fit(*search.best[:2], _FINAL_TOLERANCE)
        supports = {}
        if options.alrt:
            stage = task.part(share, share + 0.1, "SH-aLRT")
            supports["SH-aLRT"] = sh_alrt(search, options.alrt, stage)
        if options.bootstrap:
            stage = task.part(share + 0.1, 1, "Ultrafast bootstrap")
            supports["UFBoot"] = ultrafast_bootstrap(search, options.bootstrap, stage)
        return self._result(supports)

    def resume(self, previous: TreeResult) -> TreeResult:
        """Climb from the tree and the models of a similar alignment."""
        search, models = self._search, list(self._models)
        known = {each["name"]: each for each in previous.report["partitions"]}
        alphabet = self._data.alignment.alphabet
        for index, each in enumerate(self._data.partitions):
            if last := known.get(each.partition.name):
                if index in self._open:
                    chosen = parse_model(last["model"], alphabet)
                    models[index] = replace(chosen, variable_only=models[index].variable_only)
                    self._tables[last["name"]] = last["models"]
                fitted = parse_model(last["fitted_model"], alphabet)
                models[index] = models[index].starting_from(fitted, last["rate"])
        search.fit(self._starting_tree(previous.tree), self._for_data(models), 0.5)
        if not self._options.keeps_topology and self._data.leaf_count > 3:
            search.climb(search.wide, 0.01)
        else:
            search.fit(*search.best[:2], _FINAL_TOLERANCE)
        return self._result({}, resumed=True)

    def _for_data(self, models: Sequence[Model]) -> list[Model]:
        pairs = zip(models, self._data.partitions, strict=True)
        return [model.for_data(each.frequencies) for model, each in pairs]

    def _check_leaves(self, start: Tree) -> None:
        alignment = self._data.alignment
        rows = leaf_rows(start, alignment)
        absent = [alignment.names[row] for row in np.setdiff1d(np.arange(len(alignment)), rows)]
        foreign = [name for name, row in zip(start.names, rows, strict=True) if row < 0]
        if len(absent) == len(alignment):
            raise AlignDeskError(
                f"No leaf of the starting tree is a row: it has {listed(foreign, 3)}."
            )
        if absent and self._options.keeps_topology:
            raise AlignDeskError(f"The tree that is to be kept lacks {listed(absent)}.")
        if self._options.fixed_lengths and np.isnan(start.lengths[1:]).any():
            raise AlignDeskError("The tree whose lengths are to be kept has branches without one.")
        if foreign:
            self._task.warn(
                f"Leaves that are no row were left out of the starting tree: {listed(foreign)}."
            )
        if absent:
            self._task.warn(
                f"Rows that the starting tree lacks were added to it: {listed(absent)}."
            )

    def _starting_tree(self, start: Tree | None) -> Topology:
        search = self._search
        if start is None:
            return search.parsimony_tree(search.random(0))
        tree, order = self._data.topology_of(start, polytomies=self._options.keeps_topology)
        if tree is not None and tree.leaf_count == len(order):
            return tree
        return search.parsimony.tree(order, self._task, tree)

    def _choose_models(self, task: Task) -> None:
        tree, models = self._search.best.tree, list(self._search.best.models)
        alone = len(models) == 1

        def rank(index: int) -> list[Candidate]:
            _, patterns, _, frequencies = self._data.partitions[index]
            own = task if len(self._open) == 1 else task.serial()
            free = alone and not self._options.fixed_lengths
            return rank_models(patterns, frequencies, tree, models[index], own, alone=free)

        mapped = task.quiet() if len(self._open) == 1 else task
        for index, table in zip(self._open, mapped.map(rank, self._open), strict=True):
            best = table[0].estimate
            speed = 1.0 if alone else float(best.tree.lengths.sum() / tree.lengths.sum())
            models[index] = replace(best.models[0], speed=speed)
            self._tables[self._data.partitions[index].partition.name] = list(map(_row, table))
        keep = not alone or self._options.fixed_lengths
        self._search.fit(tree if keep else best.tree, models, 0.05)

    def _show(self, best: Estimate) -> None:
        if self._preview is not None:
            name, pairs = (
                _name_of(best.models),
                zip(self._data.partitions, best.models, strict=True),
            )
            partitions = [self._describe(each, model) for each, model in pairs]
            report = {"model": name, "log_likelihood": best.log_likelihood}
            report |= {"alphabet": self._data.alignment.alphabet.value, "partitions": partitions}
            procedure = f"by maximum likelihood ({name}), in a search that was stopped early"
            tree = self._data.tree_of(best.tree, {})
            self._preview(TreeResult(tree, f"ML, {name}", report, procedure))

    def _result(
        self, supports: Mapping[str, Mapping[int, float]], *, resumed: bool = False
    ) -> TreeResult:
        data, (topology, models, _) = self._data, self._search.best
        rates, partitions = np.full(data.alignment.width, np.nan), []
        below, lengths = rooted(topology.branches()), topology.lengths_of(topology.branches())
        for each, model in zip(data.partitions, models, strict=True):
            sites, pattern_rates = site_likelihoods(each.patterns, model, topology, self._task)
            rates[each.partition.columns] = pattern_rates[each.pattern_of]
            value = float((sites * each.patterns.weights).sum())
            value += correction(each.patterns, below, lengths, model)
            partitions.append(self._describe(each, model) | {"log_likelihood": value})
        tree, name = data.tree_of(topology, supports), _name_of(models)
        value = sum(each["log_likelihood"] for each in partitions)
        columns = sum(each["columns"] for each in partitions)
        branches = (
            0 if self._options.fixed_lengths else len(tree.parents) - 1 - (len(tree.leaves) == 2)
        )
        count = branches + sum(model.parameter_count for model in models) + len(models) - 1
        report = {
            "model": name,
            "log_likelihood": value,
            "parameters": count,
            "bic": count * math.log(columns) - 2 * value,
            "tree_length": float(np.nansum(tree.lengths)),
            "alphabet": data.alignment.alphabet.value,
            "rounds": self._search.rounds,
            "partitions": partitions,
        }
        return TreeResult(tree, f"ML, {name}", report, self._procedure(name, resumed), rates)

    def _describe(self, data: PartitionData, model: Model) -> dict[str, Any]:
        return {
            "name": data.partition.name,
            "columns": len(data.partition.columns),
            "patterns": len(data.patterns.weights),
            "model": model.name,
            "fitted_model": model.with_values(),
            "rate": model.speed,
            "models": self._tables.get(data.partition.name, []),
        }

    def _procedure(self, name: str, resumed: bool) -> str:
        options, count = self._options, len(self._data.parts)
        chosen = "chosen by the Bayesian information criterion"
        if count == 1:
            text = f"under the {name} model" + f", {chosen}" * bool(self._open)
        else:
            models = listed(sorted({model.name for model in self._search.best.models}), 99)
            text = f"from {count} partitions with proportional branch lengths, each under its own "
            text += f"model ({models})" + f" {chosen}" * bool(self._open)
        if options.keeps_topology:
            text += ", on a fixed topology"
        elif resumed:
            text += ", by climbing from the tree of an earlier version of the alignment"
        elif options.fast:
            text += ", with a fast search from one starting tree"
        return f"by maximum likelihood {text}{options.supports_sentence}"


def _name_of(models: Sequence[Model]) -> str:
    return models[0].name if len(models) == 1 else counted(len(models), "partition")


def _row(candidate: Candidate) -> dict[str, Any]:
    return {
        "model": candidate.model.name,
        "log_likelihood": candidate.estimate.log_likelihood,
        "parameters": candidate.parameters,
        "bic": candidate.bic,
    }
