"""DXF drawings: from a file, through entities, pieces and loops, to an outline and holes."""
