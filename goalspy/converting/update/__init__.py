"""Carries a planner's work from an old workbook into the conversion of a new Spectrum file."""
