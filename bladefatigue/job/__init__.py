"""The job file to a checked plan, and the plan run on dask."""
