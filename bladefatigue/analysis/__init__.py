"""A checked job to results, in named stages that read like the method."""
