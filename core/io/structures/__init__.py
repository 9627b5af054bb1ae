"""PDB and mmCIF files, and scripts for molecular viewers."""
