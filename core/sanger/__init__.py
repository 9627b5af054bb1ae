"""Sanger reads: their traces and qualities, trimming, assembly and consensus."""
