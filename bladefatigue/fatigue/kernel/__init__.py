"""The fast path from loads to damage. docs/kernel.md explains it."""
