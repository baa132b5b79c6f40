"""Sampling and calibration. Sees a model only as a parameter matrix in and arrays out."""
