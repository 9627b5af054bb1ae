"""Complete lists of fullerenes, by divide and conquer (Brinkmann, Dress, Perrey and Stoye 1997).

A Petrie path, which turns left and right in turn, cuts a fullerene into two or three convex
patches. `patches` generates those, `petrie` lays out the paths, `gluing` fills each path's regions
in every way, and `canonical` keeps one of the ways in which each fullerene arises.
"""
