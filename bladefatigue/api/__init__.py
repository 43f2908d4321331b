"""The public Python interface: it joins the analysis to storage, reuse and the review."""
