"""Typing of tandem-repeat loci, and the duplication-aware distance between them."""
