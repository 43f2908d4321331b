"""The blade as a beam: its mass along the span, its modes, and its properties in the aeroelastic codes' own files."""
