"""Outline and layup to a mesh; a mesh to 6×6 stiffness and ply stress per unit load."""
