"""Presentation: the terminal summary, the HTML report and the result files."""
