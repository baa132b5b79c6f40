"""Declared inputs, typed tables and their checks. Shared by every model; knows no file format."""
