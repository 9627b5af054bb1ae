"""Short ways to make what many tests and benchmarks need."""

from runpy import run_path
from types import SimpleNamespace

from aligndesk.core.inference.build import run_tree_method
from aligndesk.core.inference.registry import TreeChoice
from aligndesk.core.msa.registry import find_method
from aligndesk.core.msa.run import run_method
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.runtime.task import Task
from aligndesk.core.simulation.families import SimulationOptions, simulate


def run(name, sequences, task=None, **options):
    """The result of a method, with its report; on one thread unless the task has more."""
    method = find_method(name)
    return run_method(sequences, method, method.parameters(**options), task or Task(1))


def inferred(alignment, method="nj", task=None, **options):
    """The tree that a tree method gives."""
    return run_tree_method(alignment, TreeChoice.of(method, **options), task or Task()).tree


def unwarned(**settings):
    """A task for work whose warnings are beside the point."""
    return Task(on_warning=lambda _: None, **settings)


def simulated(count, length, **options):
    """The true alignment of a simulated family."""
    return simulate(SimulationOptions(sequences=count, length=length, **options)).alignment


def tree_of(newick):
    (tree,) = parse_newick(newick, "text")
    return tree


def script(path):
    """The functions of a Python file that is not importable, such as the data's scorer."""
    return SimpleNamespace(**run_path(str(path)))
