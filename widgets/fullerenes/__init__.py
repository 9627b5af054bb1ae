"""The gallery of fullerenes."""
