"""From a panel to curved six-node triangles."""
