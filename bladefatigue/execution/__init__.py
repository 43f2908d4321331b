"""Tasks on dask, and the journal and keys by which finished work is reused."""
