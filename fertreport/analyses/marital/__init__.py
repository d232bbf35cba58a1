"""Marital fertility by maximum likelihood, by Bayes and weighted, with and without age misreporting."""
