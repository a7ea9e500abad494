import os

# As in the workers. On small matrices and busy cores, BLAS's threads cost many times what they save.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
