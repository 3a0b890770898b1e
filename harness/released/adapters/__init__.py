"""Retired classes and functions, built on their replacements. The tables name each of them."""
