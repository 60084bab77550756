"""Another program's assessment in, a stock's settings and tidy tables out.

Each format has a reader, which knows its files, and a translator, which knows our settings.
"""
