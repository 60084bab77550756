"""The equations of an integrated model: fleets that select fish by length and by age.

Shapes use T years, F fleets with a catch, S sexes, A ages and G lengths in the population. Fleets
are rows of arrays, so that the compiled code is the same size however many there are.
"""
