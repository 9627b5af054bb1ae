"""Biopython's trees, and through them PhyloXML files."""

from __future__ import annotations

import io
import math
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError

from aligndesk.core.phylo.newick import annotations_in, tree_of_nodes
from aligndesk.core.phylo.tree import UNNAMED_SUPPORT, Tree
from aligndesk.core.runtime.errors import AlignDeskError

_DECLARATION = re.compile(r"\A\s*(?:<\?xml[^>]*>)?")  # it names the encoding before decoding


def parse_phyloxml(text: str, origin: str) -> list[Tree]:
    from Bio.Phylo import PhyloXMLIO

    try:
        with warnings.catch_warnings(action="ignore"):
            parse: Any = PhyloXMLIO.parse
            found = list(parse(io.StringIO(_DECLARATION.sub("", text))))
    except RecursionError:
        raise AlignDeskError(
            f"{origin} is too deeply nested; save it as Newick or NEXUS."
        ) from None
    except (ParseError, PhyloXMLIO.PhyloXMLError, ValueError, TypeError, AssertionError) as error:
        raise AlignDeskError(f"{origin} is not valid PhyloXML: {error}.") from None
    trees = [from_biopython(each) for each in found if each.root is not None and each.root.clades]
    if not trees:
        raise AlignDeskError(f"{origin} is an XML file without a PhyloXML tree.")
    return trees


def from_biopython(tree: Any) -> Tree:
    """A `Bio.Phylo` tree or clade, with its confidences, taxonomy, properties and comments."""
    parents: list[int] = []
    lengths, labels = [], []
    supports: dict[str, dict[int, float]] = defaultdict(dict)
    annotations: dict[str, dict[int, str]] = defaultdict(dict)
    waiting = [(-1, tree.root)]
    while waiting:
        (parent, clade), node = waiting.pop(), len(parents)
        waiting += [(node, child) for child in reversed(clade.clades)]
        notes = {key: str(value) for key, value in _notes(clade) if value not in (None, "")}
        stand_ins = () if clade.clades else ("species", "sequence", "taxon code", "accession")
        parents.append(parent)
        lengths.append(math.nan if clade.branch_length is None else clade.branch_length)
        labels.append(clade.name or next((notes[key] for key in stand_ins if key in notes), ""))
        for key, text in notes.items():
            annotations[key][node] = text
        for name, value in _confidences(clade) if clade.clades else ():
            supports[name][node] = value
    # Biopython calls every Newick tree unrooted, so there the root's two branches decide.
    is_xml = hasattr(tree, "rerootable")
    rooted = bool(getattr(tree, "rooted", False)) or (not is_xml and parents.count(0) == 2)
    made = tree_of_nodes(parents, lengths, labels, supports, annotations, rooted)
    return replace(made, title=(tree.name or "") if tree is not tree.root else "")


def _confidences(clade: Any) -> Iterator[tuple[str, float]]:
    if hasattr(clade, "confidences"):
        for each in clade.confidences:
            yield (
                UNNAMED_SUPPORT if each.type in (None, "unknown") else each.type,
                float(each.value),
            )
    elif clade.confidence is not None:
        yield UNNAMED_SUPPORT, float(clade.confidence)


def _notes(clade: Any) -> Iterator[tuple[str, object]]:
    yield from annotations_in((getattr(clade, "comment", None) or "").strip("[]")).items()
    yield "!color", clade.color and clade.color.to_hex()
    for taxonomy in getattr(clade, "taxonomies", ())[:1]:
        yield "species", taxonomy.scientific_name
        yield "taxon code", taxonomy.code
        yield "common name", next(iter(taxonomy.common_names), None)
    for sequence in getattr(clade, "sequences", ())[:1]:
        yield "sequence", sequence.name or sequence.symbol
        yield "accession", sequence.accession and sequence.accession.value
    for each in getattr(clade, "properties", ()):
        yield each.ref.rpartition(":")[2], (each.value or "").strip()
    for place in getattr(clade, "distributions", ())[:1]:
        yield "distribution", place.desc
    if (events := getattr(clade, "events", None)) is not None:
        yield "event", events.type or ("duplication" if events.duplications else "speciation")
    if (date := getattr(clade, "date", None)) is not None:
        yield "age", date.value
