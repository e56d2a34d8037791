"""Checks on rates and cross sections. They return data and print nothing."""
