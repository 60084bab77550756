"""The integrated model under Stock Synthesis's conventions, for assessments imported from it.

The population and what it predicts are `population.integrated`, as in catch at length. This folder
holds what is that program's own: its curves, its parameters and its likelihoods.
"""
