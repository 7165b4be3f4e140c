"""Sparse factorization, iterative solvers and eigensolvers."""
