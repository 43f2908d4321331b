"""The blocks of the job file, each read and checked by one module."""
