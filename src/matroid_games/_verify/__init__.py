"""Check a solution from first principles. Nothing here imports the solvers or their kernels."""
