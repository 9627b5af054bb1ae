"""The value of a given tree: against enumeration, IQ-TREE, and differences of itself."""

import itertools
import re
import shutil
import subprocess

import numpy as np
import pytest

from aligndesk.core.api.files import read
from aligndesk.core.api.trees import infer_tree
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.likelihood import fitting
from aligndesk.core.phylo.likelihood.dataset import Dataset
from aligndesk.core.phylo.likelihood.engine import Engine, Layout
from aligndesk.core.phylo.likelihood.exact import site_likelihoods
from aligndesk.core.phylo.likelihood.models import parse_model
from aligndesk.core.phylo.likelihood.parsimony import Parsimony
from aligndesk.core.phylo.likelihood.rates import gamma_rates
from aligndesk.core.phylo.likelihood.search import WIDE
from aligndesk.core.phylo.likelihood.substitution import protein_matrices
from aligndesk.core.phylo.partitions import completed
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import inferred, tree_of
from tests.oracles import phylo as oracle
from tests.oracles.likelihood import enumerated

FIVE = "((a:0.1,b:0.00001):0.05,c:0.3,(d:1.2,e:0.2):0.4);"
BASES = {"a": "AACGTRA-", "b": "AACGTAN-", "c": "ACCTTYAC", "d": "AGCTAAA-", "e": "ATC-ACAC"}
ACIDS = {"a": "MKWB-A", "b": "MRWD-A", "c": "MKYZLX", "d": "MEFQIS", "e": "MK-EJA"}
GTR = "GTR{1.5,4,0.5,0.8,6}+F{0.1,0.2,0.3,0.4}"
GAMMA_HALF = [0.03338775, 0.25191592, 0.82026848, 2.89442785]  # Yang 1994, shape 0.5


def prepared(alignment, name):
    data = Dataset(alignment, completed([], alignment.width), Task(), keep_all=True)
    model = parse_model(name, alignment.alphabet).for_data(data.partitions[0].frequencies)
    return data, data.parts[0], model


def engine_for(part, model, topology):
    engine = Engine(Layout.whole([part], [model]))
    engine.set_models([model])
    engine.set_tree(topology)
    return engine


@pytest.mark.parametrize(
    ("rows", "name", "categories"),
    [
        (BASES, GTR, [(1, 1)]),
        (BASES, GTR + "+G4{0.5}", [(0.25, rate) for rate in GAMMA_HALF]),
        (BASES, GTR + "+I{0.2}+G4{0.5}", [(0.2, 0), *((0.2, r / 0.8) for r in GAMMA_HALF)]),
        (BASES, GTR + "+R2{0.75,0.5,0.25,2.5}", [(0.75, 0.5), (0.25, 2.5)]),
        (ACIDS, "WAG+I{0.5}", [(0.5, 0), (0.5, 2)]),
    ],
)
def test_five_leaves_equal_enumeration(rows, name, categories):
    alignment = Alignment.from_sequences(rows, alphabet="dna" if rows is BASES else "protein")
    exchanges = np.zeros((alignment.alphabet.size,) * 2)
    if rows is BASES:
        exchanges[np.triu_indices(4, 1)], frequencies = [1.5, 4, 0.5, 0.8, 6, 1], np.arange(1, 5)
    else:
        exchanges[np.tril_indices(20, -1)], frequencies = np.split(protein_matrices()["WAG"], [190])
    frequencies = frequencies / frequencies.sum()
    true = enumerated(tree_of(FIVE), alignment, exchanges + exchanges.T, frequencies, categories)
    report = infer_tree(alignment, model=name, start=FIVE, fixed_lengths=True).report
    assert report["log_likelihood"] == pytest.approx(true, abs=1e-6)
    data, part, model = prepared(alignment, name)
    topology, _ = data.topology_of(tree_of(FIVE), polytomies=True)
    engine, branches = engine_for(part, model, topology), topology.branches()
    on_each_branch = [engine.log_likelihood(branches[row:]) for row in range(7)]
    assert on_each_branch == pytest.approx([true] * 7, abs=1e-4)


def test_under_asc_the_variable_columns_have_probabilities_that_sum_to_one():
    options = {
        "model": GTR + "+ASC+G4{0.5}",
        "start": "(a:0.1,b:0.4,c:0.2);",
        "fixed_lengths": True,
    }
    columns = [each for each in itertools.product("ACGT", repeat=3) if len(set(each)) > 1]
    alignments = (Alignment.from_sequences(each, list("abc"), alphabet="dna") for each in columns)
    logs = [infer_tree(each, **options).report["log_likelihood"] for each in alignments]
    assert np.exp(logs).sum() == pytest.approx(1)


def test_gamma_rates_hold_at_the_ends_of_their_range():
    assert gamma_rates(0.5, 4) == pytest.approx(GAMMA_HALF)
    assert gamma_rates(0.02, 4) == pytest.approx([0, 0, 0, 4], abs=1e-4)
    assert gamma_rates(1000.0, 4) == pytest.approx([0.96, 0.99, 1.01, 1.04], abs=1e-3)


def test_single_precision_does_not_underflow_on_a_large_tree():
    random = np.random.default_rng(0)
    letters = random.choice(list(b"ACGT"), (700, 20)).astype(np.uint8)
    letters[:350, :10], letters[:, 10:13] = ord("A"), ord("C")
    _, part, model = prepared(Alignment(map(str, range(700)), letters), "HKY+I+G")
    topology = Parsimony([part]).tree(np.arange(700), Task())
    exact = site_likelihoods(part, model, topology, Task())[0] @ part.weights
    value = engine_for(part, model, topology).log_likelihood(topology.branches())
    assert value == pytest.approx(exact, abs=1e-2)
    assert exact < -5000


@pytest.mark.parametrize(
    ("letters", "name"),
    [
        ("ACGT", "GTR+I+G"),
        ("ACGT", "TN+I+R3"),
        ("ACGT", "HKY+FO+ASC+R2"),
        (oracle.AMINO_ACIDS, "LG+F+G"),
    ],
)
def test_the_gradient_is_the_slope_of_the_likelihood(monkeypatch, letters, name):
    _, part, model = prepared(oracle.family(7, 200, letters=letters, rate=0.1), name)
    slopes = []

    def compare(objective, table, _tolerance):
        point = table[:, 0]
        for step in np.eye(len(point)) * 2e-3:
            slopes.append((objective(point + step)[0] - objective(point - step)[0]) / 4e-3)
        assert objective(point)[1] == pytest.approx(slopes, abs=0.1, rel=0.01)
        return 0.0, point

    monkeypatch.setattr(fitting, "maximise", compare)
    fitting.Fitter([part], Task()).fit(Parsimony([part]).tree(np.arange(7), Task()), [model], 1)
    assert np.abs(slopes).max() > 10


def test_stored_messages_stay_right_through_a_climb():
    _, part, model = prepared(oracle.family(40, 60, rate=0.15), "HKY+G")
    start = Parsimony([part._replace(codes=part.codes[::-1])]).tree(np.arange(40), Task())
    engine = engine_for(part, model, start)
    before = engine.smooth(Task(), 0.01)
    engine.climb(Task(), WIDE)
    tree = engine.tree()
    exact = site_likelihoods(part, model, tree, Task())[0] @ part.weights
    assert engine.log_likelihood(tree.branches()[-1:]) == pytest.approx(exact, abs=1e-2)
    assert exact > before + 50


@pytest.mark.skipif(not shutil.which("iqtree2"), reason="IQ-TREE is not installed.")
@pytest.mark.parametrize(
    ("case", "name"),
    [("dna_DS8", "TIM2+F+I+G4"), ("dna_DS5", "TPM3+R3"), ("aa_pythia21", "Q.pfam+F+G4")],
)
def test_iqtree_gives_the_same_value(shared, tmp_path, case, name):
    path = shared / "data" / "phylo" / f"{case}.fasta"
    alignment = read(path)
    result = infer_tree(alignment, model=name, start=inferred(alignment), fixed_topology=True)
    (tmp_path / "tree").write_text(result.tree.newick())
    model = result.report["partitions"][0]["fitted_model"]
    flags = ["-te", "tree", "-blfix", "-m", model, "-pre", "x", "-keep-ident", "-T", "1", "-quiet"]
    subprocess.run(["iqtree2", "-s", path, *flags], cwd=tmp_path, check=True)
    (value,) = re.findall(r"of the tree: (\S+)", (tmp_path / "x.iqtree").read_text())
    assert result.report["log_likelihood"] == pytest.approx(float(value), abs=0.01)


@pytest.mark.parametrize(
    ("given", "name", "parameters"),
    [
        ("gtr+g", "GTR+F+G4", 9),
        ("K80 + I", "K2P+I", 2),
        ("JC69", "JC", 0),
        ("gtr+g+asc+fo", "GTR+FO+ASC+G4", 9),
        ("HKY{2}+R3+I", "HKY+F+I+R3", 8),
        ("q.PFAM+F+G8{1.5}", "Q.pfam+F+G8", 19),
    ],
)
def test_models_are_named_as_in_iqtree(given, name, parameters):
    model = parse_model(given, Alphabet.PROTEIN if "PFAM" in given else Alphabet.DNA)
    assert (model.name, model.parameter_count) == (name, parameters)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("LG+G", "no matrix LG for DNA"),
        ("GTR+H4", r"\+H4 is none of"),
        ("GTR+ASC+I", r"excludes \+I"),
        ("GTR+FO{1,2,3,4}", "takes no values"),
        ("GTR+G+R2", "only one of"),
        ("GTR+G1", "2 to 16 categories"),
        ("HKY{1,2}", "takes 1 value, not 2"),
        ("JC+I{1}", "below 1"),
        ("JC+G{x}", "not a list of numbers"),
        ("JC+G{nan}", "must be positive"),
        ("JC++G", "not a matrix followed by"),
    ],
)
def test_a_bad_model_is_explained(name, message):
    with pytest.raises(AlignDeskError, match=message):
        parse_model(name, Alphabet.DNA)
