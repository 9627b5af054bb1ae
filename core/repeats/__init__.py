"""Typing tandem repeats, and the distance between repeat strings (Sammeth 2005, paper IV)."""
