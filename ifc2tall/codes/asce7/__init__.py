"""ASCE 7, loads on buildings, in the editions of 2016 and 2022, with the families that use them."""

from ifc2tall.codes.asce7 import combinations, earthquake, wind

STANDARDS = (*combinations.FAMILIES, *wind.CODES, *earthquake.CODES)
