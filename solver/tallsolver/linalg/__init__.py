"""Sparse factorization, iterative solvers and eigensolvers.

The stiffness matrix is factorized by the multifrontal method: `ordering` and `nested_dissection` group the degrees of
freedom (DOFs) into supernodes, `fronts` does the symbolic analysis, `condensation` factorizes one front, and `cholesky`
drives the whole, with `identical_fronts` for the substitutions. `whitened_operator` turns problems of second order,
buckling and vibration into standard symmetric ones, which `krylov` solves.
"""
