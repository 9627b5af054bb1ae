"""Slow and plainly correct references, against which the engines are checked."""
