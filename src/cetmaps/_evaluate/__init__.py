"""Judging maps, figures and drapes."""
