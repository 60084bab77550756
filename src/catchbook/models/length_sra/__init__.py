"""Length-SRA (Wor et al. 2018): stock reduction analysis on catch at length."""
