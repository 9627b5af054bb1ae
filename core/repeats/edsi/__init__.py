"""The distance between repeat strings under excision, duplication, substitution and indels."""
