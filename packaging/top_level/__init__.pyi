from .app.api import draw, draw_mutations
from .app.rendering import render
from .core.api.aligning import align, merge, sweep
from .core.api.dna import mutations
from .core.api.ensembles import align_ensemble, compare_all
from .core.api.files import convert, read, read_project, write
from .core.api.fullerenes import fullerenes
from .core.api.pair import pair
from .core.api.quality import compare, nonredundant, reliability, score, trim
from .core.api.repeats import repeats, vntr
from .core.api.sanger import assemble
from .core.api.sequences import concat, find, identity
from .core.api.simulation import simulate
from .core.api.structures import StructureComparison, attach_structures, superpose
from .core.api.tree_tools import (
    consensus_tree,
    read_tree,
    read_trees,
    reroot,
    robinson_foulds,
    write_tree,
)
from .core.api.trees import build_tree, infer_tree
from .core.io.formats import Format, InputFile, OutputFile
from .core.model.alignment import Alignment
from .core.model.alphabet import Alphabet
from .core.msa.method import Method, Result
from .core.phylo.method import TreeMethod, TreeResult
from .core.phylo.tree import Tree
from .core.runtime.errors import AlignDeskError, AlignDeskWarning
from .core.runtime.options import Options, option
from .core.runtime.task import Task

__all__ = [
    "AlignDeskError",
    "AlignDeskWarning",
    "Alignment",
    "Alphabet",
    "Format",
    "InputFile",
    "Method",
    "Options",
    "OutputFile",
    "Result",
    "StructureComparison",
    "Task",
    "Tree",
    "TreeMethod",
    "TreeResult",
    "align",
    "align_ensemble",
    "assemble",
    "attach_structures",
    "build_tree",
    "compare",
    "compare_all",
    "concat",
    "consensus_tree",
    "convert",
    "draw",
    "draw_mutations",
    "find",
    "fullerenes",
    "identity",
    "infer_tree",
    "merge",
    "mutations",
    "nonredundant",
    "option",
    "pair",
    "read",
    "read_project",
    "read_tree",
    "read_trees",
    "reliability",
    "render",
    "repeats",
    "reroot",
    "robinson_foulds",
    "score",
    "simulate",
    "superpose",
    "sweep",
    "trim",
    "vntr",
    "write",
    "write_tree",
]

__version__: str
