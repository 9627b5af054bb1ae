"""Views of trees and distance matrices."""
