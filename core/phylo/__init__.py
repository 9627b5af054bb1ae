"""Distances, trees and their layouts."""
