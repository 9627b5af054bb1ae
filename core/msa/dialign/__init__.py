"""Alignment from gap-free fragments, after DIALIGN (Sammeth §2.4, and paper II).

`weights` scores a fragment, and `chains` finds the heaviest chain of fragments for each pair of
sequences. `overlaps` adds the support of third sequences. `assembly` greedily accepts the fragments
that are consistent, and `layout` turns them into columns. `anchored` accepts only the `cores` of
fragments, and lets DCA align the rest.
"""
