"""Where finite elements end and fatigue begins: stress per unit of each load."""
