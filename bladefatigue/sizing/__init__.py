"""`size`: the least mass in chosen layers with which a job lasts. `method.py` is the place to start reading."""
