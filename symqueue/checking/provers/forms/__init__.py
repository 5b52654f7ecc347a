"""Expressions as ratios of polynomials in atoms, and what a domain says about their signs.

An atom is a symbol, or a value such as exp(x) that no rule writes in terms of earlier atoms. Every
rule is an exact identity on the domain, so a zero ratio is a zero expression wherever that is
defined. A relation between atoms that the rules miss costs a proof, and never makes a false one.
"""
